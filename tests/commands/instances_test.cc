#include <map>
#include <set>

#include "runtime/timing/instances.h"

#include "commands/topology.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

Strings swept(Sweep sweep, int threads, const std::string& machine) {
  Benchmark benchmark;
  benchmark.name = "b";
  benchmark.sweep = sweep;
  benchmark.plan.threads = threads;
  Strings names;
  for (const Instance& instance : instances_of(benchmark, Topology::synthetic(machine).cpus())) {
    names.push_back(instance.name);
  }
  return names;
}

}  // namespace

TEST(Sweeps, CopiesDoubleUpToEveryCpu) {
  EXPECT_THAT(swept(Sweep::kCopies, 1, "core:6 pu:1"), ElementsAre("b-1", "b-2", "b-4", "b-6"));
}

TEST(Sweeps, DistancesAreTheMachines) {
  EXPECT_THAT(swept(Sweep::kPlacements, 2, "pack:2 l3:1 l2:2 core:1 pu:2"),
              ElementsAre("b-smt", "b-shared-cache", "b-other-package"));
}

TEST(Sweeps, EachKindOfCoreIsMeasured) {
  std::vector<Cpu> cpus = Topology::synthetic("core:4 pu:1").cpus();
  for (Cpu& cpu : cpus) {
    cpu.core_type = cpu.id / 2;
    cpu.kind = cpu.id < 2 ? "little" : "big";
  }
  Benchmark benchmark;
  benchmark.plan.threads = 2;
  std::map<std::string, std::vector<int>> used;
  for (const Instance& instance : instances_of(benchmark, cpus))
    used[instance.core_kind] = instance.cpus;
  EXPECT_THAT(used["little"], UnorderedElementsAre(0, 1));
  EXPECT_THAT(used["big"], UnorderedElementsAre(2, 3));
}

TEST(Sweeps, EveryPairIsMeasuredOnceAndNoTwoAtOnceShareACore) {
  const std::vector<Cpu> cpus = Topology::synthetic("pack:2 core:32 pu:2").cpus();
  Benchmark benchmark;
  benchmark.sweep = Sweep::kPairs;
  benchmark.plan.threads = 2;
  const std::vector<Instance> pairs = instances_of(benchmark, cpus);
  std::vector<const Instance*> pointers;
  for (const Instance& each : pairs) pointers.push_back(&each);
  const auto sets = disjoint_sets(pointers, cpus, 32);
  std::set<std::vector<int>> measured;
  for (const std::vector<size_t>& set : sets) {
    std::map<int, size_t> users;
    for (const size_t index : set) {
      EXPECT_TRUE(measured.insert(pairs[index].cpus).second);
      for (const int cpu : pairs[index].cpus)
        EXPECT_EQ(users.emplace(cpu / 2, index).first->second, index);
    }
  }
  EXPECT_EQ(measured.size(), 8128U);
  EXPECT_LT(sets.size(), 8128U / 32 * 5 / 4);
}

TEST(Sweeps, MemoryGoesToEachNode) {
  Benchmark benchmark;
  benchmark.plan.threads = 1;
  std::vector<int> nodes;
  for (const Instance& each :
       instances_of(benchmark, Topology::synthetic("core:2 pu:1").cpus(), {0, 3}))
    nodes.push_back(each.node);
  EXPECT_THAT(nodes, ElementsAre(0, 3));
}

}  // namespace fenceline::runtime
