// Counts the final states of a batch.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/engine/arena.h"

namespace fenceline::runtime {

// A state's number, and how many iterations ended in it.
using Counts = std::vector<std::pair<int, uint64_t>>;

// Three paths give the same counts: with few states, one vectorised pass for each; with more, a
// table indexed by key; and for values that no key holds, a hash of the whole values.
class Counter {
 public:
  // Gives the number of a state that this counter has not met before.
  using Numbering = std::function<int(State)>;

  Counter(const Plan& plan, const Arena& arena, Numbering numbering);

  void count(int bank, Span span);
  // The general path alone, which the others are tested against.
  void count_in_general(int bank, Span span);

  // Appends what was counted since the last call.
  void drain(Counts& counts);

 private:
  using Key = uint16_t;
  struct Slot {
    int state = 0;
    uint64_t count = 0;
  };
  struct Common {
    std::vector<Code> codes;  // by plane
    int slot = 0;
  };

  bool count_by_comparing(int bank, Span span);
  void count_by_table(int bank, Span span);
  int slot_of(int bank, long iteration);
  void add(int slot, uint64_t count);

  const Plan& plan_;
  const Arena& arena_;
  Numbering numbering_;
  std::vector<Slot> slots_;
  std::vector<int> counted_;  // the slots whose count is not zero
  std::vector<Common> commons_;
  Pages slot_of_key_;  // one more than the slot; zero for a key not yet seen
  std::unordered_map<std::string, int> slot_of_values_;
  std::string values_;
  bool escapes_ = false;  // whether the last tile had any
};

}  // namespace fenceline::runtime
