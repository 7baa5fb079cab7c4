// How many CPUs really run at once. A host may have far fewer than it shows its guest, and threads
// that wait for each other then spend the time that their partners need.
#pragma once

#include "ir/job.h"

namespace fenceline::runtime {

// Zero if they all do, or if using fewer would not help. It takes a few milliseconds, and the
// machine should be idle meanwhile.
int measure_capacity(const std::vector<Cpu>& cpus, bool is_synthetic);

}  // namespace fenceline::runtime
