// The CPUs that this process may use, for a machine without hwloc.
#pragma once

#include <vector>

#include "base/files.h"
#include "ir/job.h"

namespace fenceline::runtime {

std::vector<int> allowed_cpus();

// What `root` does not say about a CPU is taken to be its own.
std::vector<Cpu> read_sysfs_cpus(const std::vector<int>& ids,
                                 const Path& root = "/sys/devices/system/cpu");

}  // namespace fenceline::runtime
