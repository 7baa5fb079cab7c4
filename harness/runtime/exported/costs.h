// Times an exported program's benchmarks, with nothing but the runtime.
#pragma once

#include "ir/job.h"

namespace fenceline::runtime {

// Each with the table of functions that its plan indexes.
using Benchmarks = std::vector<std::pair<Benchmark, const ThreadFunction*>>;

// Prints the costs, and gives the JSON object that stores them. On an emulator it only checks that
// each benchmark runs, and gives "".
std::string measure_costs(const Benchmarks& benchmarks, const std::vector<Cpu>& cpus);

}  // namespace fenceline::runtime
