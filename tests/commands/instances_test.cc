#include <map>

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

TEST(Sweeps, PairsAreSampledOnALargeMachine) {
  const Strings pairs = swept(Sweep::kPairs, 2, "pack:2 core:64 pu:2");
  EXPECT_EQ(pairs.size(), 120U);
  EXPECT_THAT(pairs, testing::IsSupersetOf({"b-0-1", "b-0-32", "b-1-225"}));
}

}  // namespace fenceline::runtime
