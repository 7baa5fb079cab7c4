#include "commands/campaign/schedule.h"

#include <set>

#include "support/checks.h"

namespace fenceline {

TEST(Schedule, TestsThatRunAtOnceShareNoCore) {
  std::vector<runtime::Cpu> cpus(128);
  for (int i = 0; i < 128; ++i) {
    cpus[i].id = i;
    cpus[i].core = i % 64;
    cpus[i].package = i % 64 / 32;
  }
  const auto sets = partition_cpus(cpus, 0, 2);
  ASSERT_EQ(sets.size(), 4U);
  std::set<int> taken;
  for (const auto& set : sets) {
    std::set<int> cores;
    std::set<int> packages;
    for (const runtime::Cpu& cpu : set) {
      cores.insert(cpu.core);
      packages.insert(cpu.package);
    }
    EXPECT_EQ(packages.size(), 2U);
    for (const int core : cores) EXPECT_TRUE(taken.insert(core).second);
  }
  EXPECT_EQ(taken.size(), 64U);
  EXPECT_EQ(partition_cpus(cpus, 100, 16).size(), 4U);
}

TEST(Schedule, TimeGoesToTheTestsWithStatesUnseen) {
  TestResult complete;
  complete.allowed = complete.report.tally.states = {{"a", 1, false}};
  TestResult hunting = complete;
  hunting.allowed.push_back({"b", 0, true});
  const Round round = next_round({&complete, &hunting}, 100);
  EXPECT_THAT(round.tests, ElementsAre(1));
  EXPECT_DOUBLE_EQ(round.seconds, 50);
  EXPECT_TRUE(next_round({&complete, &hunting}, 0).tests.empty());
}

}  // namespace fenceline
