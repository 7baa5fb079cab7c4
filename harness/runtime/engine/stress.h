// Work for a spare core that disturbs a copy of the test.
#pragma once

#include <atomic>

#include "runtime/engine/team.h"

namespace fenceline::runtime {

// Does what the team's current trial asks for, until `done`. It never writes the test's memory.
void run_stress(const Team& team, const std::atomic<bool>& done, uint64_t seed);

}  // namespace fenceline::runtime
