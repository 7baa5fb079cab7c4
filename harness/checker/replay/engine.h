// Runs the program once for each graph of a search, in a process of its own.
#pragma once

#include "checker/trust/search.h"

namespace fenceline::replay {

// An exhaustive search forks when a job is idle, and the process ends with its share. The other
// modes go on for `seconds`.
[[noreturn]] void run_engine(trust::Search::Mode mode, double seconds, uint64_t seed);

// The registers of a C or C++ test, at the end of an execution.
void observe_state(std::span<const int64_t> values);

}  // namespace fenceline::replay
