// Benchmarks given their CPUs.
#pragma once

#include <vector>

#include "ir/report.h"

namespace fenceline::runtime {

struct Instance {
  std::string name;
  std::vector<int> cpus;    // one for each thread, or for each copy of the only one
  std::string core_kind{};  // of those, where there are several kinds
  int node = kAnyNode;      // for its memory
};

// One instance, or one for each step of its sweep, on each kind of core that has room for
// it. None if there are too few CPUs.
std::vector<Instance> instances_of(const Benchmark& benchmark, const std::vector<Cpu>& cpus);

// The same, with its memory on each of the `nodes` in turn, unless there are none.
std::vector<Instance> instances_of(const Benchmark& benchmark, const std::vector<Cpu>& cpus,
                                   const std::vector<int>& nodes);

// Sets of at most `at_once` instances that share no core, by their indices. Each is in one.
std::vector<std::vector<size_t>> disjoint_sets(const std::vector<const Instance*>& instances,
                                               const std::vector<Cpu>& cpus, size_t at_once);

}  // namespace fenceline::runtime
