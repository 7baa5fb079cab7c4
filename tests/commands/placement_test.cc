#include "runtime/engine/placement.h"

#include <map>
#include <set>

#include "commands/topology.h"
#include "runtime/sysfs_topology.h"
#include "support/checks.h"

namespace fenceline {
namespace {

using runtime::Cpu;
using Copies = std::map<std::string, size_t>;

// Checks what each kind promises, and returns how many copies each has.
Copies copies_by_kind(const std::vector<Cpu>& cpus, int threads) {
  std::map<int, Cpu> by_id;
  for (const Cpu& cpu : cpus) by_id[cpu.id] = cpu;
  runtime::Random random(7);
  Copies copies;
  for (const runtime::Placement& placement : runtime::plan_placements(cpus, threads, random)) {
    SCOPED_TRACE(placement.kind);
    copies[placement.kind] = placement.copies.size();
    std::set<int> used(placement.spare.begin(), placement.spare.end());
    for (const std::vector<int>& copy : placement.copies) {
      const auto distinct = [&](int Cpu::*part) {
        std::set<int> parts;
        for (const int id : copy) parts.insert(by_id.at(id).*part);
        return parts.size();
      };
      for (const int id : copy)
        EXPECT_TRUE(used.insert(id).second) << "CPU " << id << " is used twice";
      const std::map<std::string, bool> promises = {
          {"smt", distinct(&Cpu::core) < copy.size()},
          {"shared-l2", distinct(&Cpu::second_cache) == 1 && distinct(&Cpu::core) > 1},
          {"shared-cache", distinct(&Cpu::last_cache) == 1 && distinct(&Cpu::second_cache) > 1},
          {"other-cache", distinct(&Cpu::node) == 1 && distinct(&Cpu::last_cache) > 1},
          {"other-node", distinct(&Cpu::package) == 1 && distinct(&Cpu::node) > 1},
          {"other-package", distinct(&Cpu::package) > 1},
          {"other-core-type", distinct(&Cpu::core_type) > 1},
          {"oversubscribed", copy.size() == cpus.size()}};
      EXPECT_TRUE(promises.at(placement.kind));
      EXPECT_EQ(copy.size(), std::min<size_t>(threads, cpus.size()));
    }
  }
  return copies;
}

}  // namespace

TEST(Placement, TwoPackagesOf64Cores) {
  const auto cpus = Topology::synthetic("pack:2 numa:2 l3:4 l2:8 core:1 pu:2").cpus();
  EXPECT_EQ(copies_by_kind(cpus, 2), (Copies{{"smt", 128},
                                             {"shared-cache", 64},
                                             {"other-cache", 64},
                                             {"other-node", 64},
                                             {"other-package", 64}}));
  EXPECT_EQ(copies_by_kind(cpus, 4), (Copies{{"smt", 64},
                                             {"shared-cache", 32},
                                             {"other-cache", 32},
                                             {"other-node", 32},
                                             {"other-package", 32}}));
}

TEST(Placement, EightThreadsACore) {
  const auto cpus = Topology::synthetic("pack:1 l3:1 l2:3 core:1 pu:8").cpus();
  EXPECT_EQ(copies_by_kind(cpus, 2), (Copies{{"smt", 3}, {"shared-cache", 1}}));
  // Too few cores for a thread each, so the spread-out kind uses siblings too.
  EXPECT_EQ(copies_by_kind(cpus, 4), (Copies{{"smt", 3}, {"shared-cache", 6}}));
}

TEST(Placement, BigAndLittleCores) {
  const auto cpus =
      Topology::synthetic("pack:1 l3:1 l2:2 core:4 pu:1", {{0, 1, 2, 3, 4, 5}, {6, 7}}).cpus();
  EXPECT_EQ(copies_by_kind(cpus, 2),
            (Copies{{"shared-l2", 4}, {"shared-cache", 4}, {"other-core-type", 2}}));
}

TEST(Placement, KeepsToTheAllowedCpusWhateverTheirNumbers) {
  const Topology topology = Topology::synthetic("pack:2 core:2 pu:2(indexes=0,8,2,10,40,48,42,50)");
  EXPECT_EQ(copies_by_kind(topology.cpus({2, 10, 48}), 2),
            (Copies{{"smt", 1}, {"other-package", 1}}));
  EXPECT_EQ(copies_by_kind(topology.cpus({2, 10, 48}), 4), (Copies{{"oversubscribed", 1}}));
  EXPECT_THAT(error_of([&] { return topology.cpus({1}); }),
              HasSubstr("those are 0,2,8,10,40,42,48,50"));
}

TEST(Placement, SysfsGivesAnExportedProgramTheSameKinds) {
  const TemporaryFolder root;
  for (int id = 0; id < 4; ++id) {
    const Path cpu = root / ("cpu" + std::to_string(id));
    for (const char* folder : {"topology", "cache/index2", "node0"}) make_folders(cpu / folder);
    write_file(cpu / "topology/thread_siblings_list", std::to_string(id));
    write_file(cpu / "cache/index2/level", "2\n");
    write_file(cpu / "cache/index2/shared_cpu_list", id < 2 ? "0-1\n" : "2-3\n");
    write_file(cpu / "cpu_capacity", id < 2 ? "400\n" : "1024\n");
  }
  EXPECT_EQ(copies_by_kind(runtime::read_sysfs_cpus({0, 1, 2, 3}, root.path()), 2),
            (Copies{{"shared-l2", 2}, {"other-cache", 2}, {"other-core-type", 2}}));
}

}  // namespace fenceline
