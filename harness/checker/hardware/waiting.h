// What is to be said of the threads that spin in a graph where no other can go on.
#pragma once

#include "checker/emulate/process.h"
#include "checker/hardware/graph.h"

namespace fenceline::hardware {

// A round was taken to change nothing. Tells the process of each cell in which another thread could
// notice it.
void check_watches(const Graph& graph, emulate::Process& process);

// Whether each round of the thread would be the same, because it reads what will stay in memory and
// had no bad luck.
bool is_stuck(const Graph& graph, int thread, const emulate::Process& process);

// What each thread that spins repeats.
Finding hang_in(const Graph& graph, const emulate::Process& process);

}  // namespace fenceline::hardware
