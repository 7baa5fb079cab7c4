// Builds benchmarks, and times them.
#pragma once

#include <functional>

#include "commands/bench/plan.h"
#include "commands/selection.h"
#include "reporting/results/result.h"

namespace fenceline {

struct Measured {
  Results results;  // no costs if the benchmarks were only listed, or ran on an emulator
  Strings checked;  // on an emulator: the benchmarks that ran
  std::vector<Diagnostic> errors;
  bool has_printed = false;  // Google Benchmark wrote to standard output, as `flags` asked
};

// Of `selection`, the target and the mappings count. With no `cpu_numbers`, all may be used.
// `flags` are Google Benchmark's. `progress` gets each benchmark's name as it starts.
Measured run_benchmarks(const Selection& selection, const BenchPlan& plan,
                        const std::vector<int>& cpu_numbers, const Strings& flags,
                        const std::function<void(const std::string&, double fraction)>& progress);

}  // namespace fenceline
