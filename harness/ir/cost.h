// What benchmarks measured. docs/costs.md has the method.
#pragma once

#include <string>
#include <vector>

#include "base/statistics.h"
#include "base/text.h"
#include "ir/report.h"

namespace fenceline {

// Nanoseconds. No instruction takes less, so below this it is the loop that was timed.
constexpr double kLeastCost = 0.05;

struct Cost {
  std::string name;   // operation/order/scenario
  std::string table;  // the title of the table that it belongs in
  std::string instructions;
  std::vector<int> cpus;
  std::vector<double> samples;  // nanoseconds for one operation, a repetition each; never empty
  double cycles = 0;            // the median
  std::string mapping{};
  std::string core_kind{};       // where the CPUs are of several kinds
  int node = runtime::kAnyNode;  // that its memory was put on
  // In place of `instructions`, where a compiler chose those.
  std::string compiler{}, code{};

  uint64_t slices = 0;
  uint64_t slices_left_out = 0;
  bool had_shared_core = false;  // for so long that those slices could not be left out
  double drift = 0;              // how far the core's speed moved meanwhile, as a fraction
  // Nanoseconds for something fixed that was timed beside it, or zero. If that is slower in another
  // run, then so was the machine.
  double reference = 0;
  std::vector<Mode> modes{};
  double fairness = 0;  // among copies of one thread, and otherwise zero

  [[nodiscard]] double median() const { return median_of(samples); }
  [[nodiscard]] Estimate estimate() const;
  // With no part of it under kLeastCost. The clock's drift is left out if the other side of the
  // ratio `shares_clock`, or that is allowed for.
  [[nodiscard]] Estimate for_ratio(bool shares_clock) const;
  // Half the distance between the quartiles.
  [[nodiscard]] double spread() const;
  // Millions of operations a second, by all its CPUs together.
  [[nodiscard]] Estimate throughput() const;

  [[nodiscard]] bool is_nothing() const { return median() < kLeastCost; }
  // Whether a ratio to or from it would mean anything.
  [[nodiscard]] bool is_noise() const { return is_nothing() || spread() > median() / 2; }

  // The name up to its first slash, up to its last, and after that.
  [[nodiscard]] std::string operation() const { return name.substr(0, name.find('/')); }
  [[nodiscard]] std::string row() const { return name.substr(0, name.rfind('/')); }
  [[nodiscard]] std::string scenario() const;
  // The name, and whatever else tells it from the other costs of a run.
  [[nodiscard]] std::string title() const;
};

struct Costs {
  std::string cycle_counter;
  std::string compiler;
  Strings runs;  // their ids
  Strings warnings;
  std::vector<Cost> rows{};
  Strings refused{};      // the titles of those that were too noisy to measure
  std::string version{};  // of Fenceline
  std::string command{};
  std::vector<std::vector<int>>
      groups{};  // of CPUs that share a cache or a node, in the machine's order

  [[nodiscard]] bool empty() const { return rows.empty() && refused.empty(); }
};

}  // namespace fenceline
