// A test as one architecture's instructions.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ir/table.h"
#include "ir/test.h"

namespace fenceline {

struct RegisterUse {
  const MachineRegister* reg = nullptr;
  std::string role{};  // what it holds, for people: "r0" or "&x"
  bool is_input = false;
  Value initial{};
  bool is_changed = true;
};

struct MachineThread {
  std::vector<AssemblyLine> code;
  // No part of the thread's own code: these give flags and vector registers their first values,
  // and save the vector registers that are observed.
  std::vector<AssemblyLine> before{}, after{};
  std::vector<Location> vectors{};  // the memory that those use, named as in 0:V1.4S
  std::vector<RegisterUse> registers;
  // Where each of the thread's observables ends up, by its index in the question.
  std::map<int, const MachineRegister*> results;

  [[nodiscard]] bool gives(const MachineRegister* reg) const;
};

struct Lowered {
  const Table* table = nullptr;
  std::vector<MachineThread> threads;
  // A thread may wait for another, so they cannot take turns on one CPU.
  bool may_wait = false;
  bool is_as_written = false;  // an assembly test's instructions, rather than the table's
  // With grace periods: the readers' counters, and the threads again with a marker for each of
  // RCU's calls, since the checker cannot follow the system call that those are built on.
  std::optional<Location> rcu_counters{};
  // The same goes for instructions that the assembler lacks, and `stand_ins` says what runs
  // instead.
  std::vector<MachineThread> for_checker{};
  std::set<std::string> stand_ins{};
  Features features{};

  [[nodiscard]] bool may_need_extensions() const {
    const auto is_on = [&](const auto& feature) { return features.contains(feature.first); };
    return is_as_written || std::ranges::any_of(table->features, is_on);
  }
  [[nodiscard]] const std::vector<MachineThread>& as_judged() const {
    return for_checker.empty() ? threads : for_checker;
  }
};

// Starts such a marker, and an order's name ends it.
constexpr char kRcuMarker = '@';
// A feature: readers count themselves even if no thread waits for them.
inline constexpr const char* kCountedReaders = "counted readers";

// A portable test goes through its mapping and the table. An assembly test, which must be for the
// table's architecture, keeps its instructions.
Lowered lower(const Test& test, const Table& table, Features features = {});

// What `fenceline show` prints: text that an assembler takes.
std::string listing(const Test& test, const Lowered& lowered);

}  // namespace fenceline
