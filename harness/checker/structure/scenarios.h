// Makes up a structure's scenarios.
#pragma once

#include "checker/structure/probes.h"

namespace fenceline::structure {

// The test's own; or else 3 threads with 2 calls each, and 2 with 3.
std::vector<Structure::Size> sizes_of(const Structure& structure);

// Those with that many racing calls in all, with the fewest threads and then the shortest start
// first. No two differ only in the order of their threads. Throws Unknown if there are too many.
std::vector<Scenario> scenarios_with(int calls, const std::vector<Structure::Size>& sizes,
                                     const Structure& structure, const Habits& habits);

}  // namespace fenceline::structure
