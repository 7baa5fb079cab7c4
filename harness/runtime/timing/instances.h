// Benchmarks given their CPUs.
#pragma once

#include <vector>

#include "ir/job.h"

namespace fenceline::runtime {

struct Instance {
  std::string name;
  std::vector<int> cpus;    // one for each thread, or for each copy of the only one
  std::string core_kind{};  // of those, where there are several kinds
};

// One instance, or one for each step of its sweep, on each kind of core that has room for
// it. None if there are too few CPUs.
std::vector<Instance> instances_of(const Benchmark& benchmark, const std::vector<Cpu>& cpus);

}  // namespace fenceline::runtime
