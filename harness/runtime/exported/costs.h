// Times an exported program's benchmarks, with nothing but the runtime.
#pragma once

#include "ir/cost.h"
#include "runtime/host.h"

namespace fenceline::runtime {

// Each with the table of functions that its plan indexes.
using Benchmarks = std::vector<std::pair<Benchmark, const ThreadFunction*>>;

// Prints the costs too. On an emulator it only checks that each benchmark runs, and gives none.
Costs measure_costs(const Benchmarks& benchmarks, const std::vector<Cpu>& cpus, const Host& host);

}  // namespace fenceline::runtime
