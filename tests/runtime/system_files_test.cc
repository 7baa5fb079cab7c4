#include "runtime/system_files.h"

#include <map>
#include <set>

#include "runtime/engine/placement.h"
#include "runtime/host.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

using FileTexts = std::map<std::string, std::string>;

// A machine that consists of these files of /proc and /sys.
class FakeMachine {
 public:
  explicit FakeMachine(const FileTexts& texts) : files_(written(texts)) {}
  const SystemFiles* operator->() const { return &files_; }
  const SystemFiles& operator*() const { return files_; }

 private:
  Path written(const FileTexts& texts) {
    for (const auto& [name, text] : texts) {
      create_directories((root_.path() / name).parent_path());
      write_file(root_.path() / name, text);
    }
    return root_.path();
  }

  TemporaryFolder root_;
  SystemFiles files_;
};

// Four Cortex-A55 and then two Cortex-A76.
FakeMachine big_and_little() {
  std::string cpuinfo;
  for (int cpu = 0; cpu < 6; ++cpu) {
    cpuinfo += "processor\t: " + std::to_string(cpu) +
               "\nCPU implementer\t: 0x41\nCPU part\t: " + (cpu < 4 ? "0xd05" : "0xd0b") + "\n\n";
  }
  return FakeMachine({{"proc/cpuinfo", cpuinfo},
                      {"sys/bus/event_source/devices/armv8_cortex_a55/cpus", "0-3\n"},
                      {"sys/bus/event_source/devices/armv8_cortex_a55/type", "8\n"},
                      {"sys/bus/event_source/devices/armv8_cortex_a76/cpus", "4-5\n"},
                      {"sys/bus/event_source/devices/armv8_cortex_a76/type", "9\n"}});
}

std::vector<Cpu> cores_numbered(const std::vector<int>& ids) {
  std::vector<Cpu> cpus;
  cpus.reserve(ids.size());
  for (const int id : ids) cpus.push_back({.id = id, .second_cache = id, .core = id});
  return cpus;
}

}  // namespace

TEST(CoreKinds, RiscVHartsAreToldApart) {
  const auto hart = [](int cpu, const std::string& uarch, const std::string& architecture) {
    return "processor\t: " + std::to_string(cpu) + "\nhart\t\t: " + std::to_string(3 - cpu) +
           "\nisa\t\t: rv64imafdc\n" + uarch + "mvendorid\t: 0x489\nmarchid\t\t: " + architecture +
           "\nmimpid\t\t: 0x4210427\n\n";
  };
  const FakeMachine machine(
      FileTexts{{"proc/cpuinfo", hart(0, "uarch\t\t: sifive,u74-mc\n", "0x7") + hart(1, "", "0x8") +
                                     hart(2, "", "0x8")}});
  EXPECT_EQ(machine->core_kind(0),
            "sifive,u74-mc, mvendorid 0x489, marchid 0x7 (mimpid 0x4210427)");
  EXPECT_EQ(machine->core_kind(1), "mvendorid 0x489, marchid 0x8 (mimpid 0x4210427)");
  EXPECT_EQ(machine->core_kind(1), machine->core_kind(2));
}

TEST(CoreKinds, TheHostNamesTheCoresThatAreUsed) {
  const FakeMachine machine = big_and_little();
  EXPECT_EQ(describe_host(cores_numbered({4, 5}), *machine).cpu, "implementer 0x41, part 0xd0b");
  const Host whole = describe_host(cores_numbered({0, 1, 2, 3, 4, 5}), *machine);
  EXPECT_EQ(whole.core_kinds, (FileTexts{{"implementer 0x41, part 0xd05", "0-3"},
                                         {"implementer 0x41, part 0xd0b", "4,5"}}));
}

TEST(CoreKinds, EachHasPlacementsOfItsOwn) {
  std::vector<Cpu> cpus = cores_numbered({0, 1, 2, 3, 4, 5});
  name_core_kinds(cpus, *big_and_little());
  Random random(1);
  std::map<std::string, std::set<int>> used;
  for (const Placement& placement : plan_placements(cpus, 2, random)) {
    for (const std::vector<int>& copy : placement.copies)
      used[placement.core_kind].insert(copy.begin(), copy.end());
  }
  EXPECT_THAT(used["implementer 0x41, part 0xd05"], ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(used["implementer 0x41, part 0xd0b"], ElementsAre(4, 5));
}

TEST(CoreKinds, EachHasItsCounterUnit) {
  EXPECT_EQ(big_and_little()->counter_unit(3), 8);
  EXPECT_EQ(big_and_little()->counter_unit(4), 9);
  EXPECT_EQ(FakeMachine(FileTexts{{"sys/bus/event_source/devices/cpu/type", "4"}})->counter_unit(0),
            0);
}

TEST(CoreKinds, IntelsShareOneName) {
  const FakeMachine machine({{"proc/cpuinfo", "vendor_id : GenuineIntel\nmodel name : i7\n"},
                             {"sys/bus/event_source/devices/cpu_core/cpus", "0-15"},
                             {"sys/bus/event_source/devices/cpu_atom/cpus", "16-19"}});
  EXPECT_EQ(machine->core_kind(15), "i7, P-core");
  EXPECT_EQ(machine->core_kind(16), "i7, E-core");
}

TEST(VirtualMachines, OnArmTheFirmwareTells) {
  const auto is_virtual = [](const std::string& vendor, const std::string& product) {
    return FakeMachine({{"sys/class/dmi/id/sys_vendor", vendor + "\n"},
                        {"sys/class/dmi/id/product_name", product + "\n"}})
        ->is_virtual();
  };
  EXPECT_TRUE(is_virtual("Amazon EC2", "c7g.large"));
  EXPECT_TRUE(is_virtual("Google", "Google Compute Engine"));
  EXPECT_TRUE(is_virtual("Microsoft Corporation", "Virtual Machine"));
  EXPECT_TRUE(is_virtual("QEMU", "KVM Virtual Machine"));
  EXPECT_FALSE(is_virtual("Amazon EC2", "c7g.metal"));
  EXPECT_FALSE(is_virtual("GIGABYTE", "R272-P30"));
}

TEST(VirtualMachines, AnEmulatorIsToldFromAGuestOnRealCores) {
  const auto arm = [](const std::string& implementer, const std::string& timer) {
    return FakeMachine({{"proc/device-tree/compatible", "linux,dummy-virt"},
                        {"proc/cpuinfo", "processor : 0\nBogoMIPS : " + timer +
                                             "\nCPU implementer : " + implementer + "\n"}})
        ->is_emulated();
  };
  EXPECT_TRUE(arm("0x00", "2000.00"));
  EXPECT_TRUE(arm("0x41", "125.00"));
  EXPECT_FALSE(arm("0x41", "50.00"));
  FileTexts power = {{"proc/device-tree/compatible", "qemu,pseries"}};
  EXPECT_TRUE(FakeMachine(power)->is_emulated());
  power["proc/device-tree/hypervisor/compatible"] = "linux,kvm";
  EXPECT_FALSE(FakeMachine(power)->is_emulated());
  EXPECT_FALSE(big_and_little()->is_emulated());
}

TEST(MemoryNodes, AreThoseThatHaveMemoryAndAreAllowed) {
  const FakeMachine machine({{"proc/self/status", "Name:\tx\nMems_allowed_list:\t1-3\n"},
                             {"sys/devices/system/node/has_memory", "0-1,3\n"}});
  EXPECT_THAT(machine->memory_nodes(), ElementsAre(1, 3));
  EXPECT_THAT(big_and_little()->memory_nodes(), ElementsAre(0));
}

TEST(CpuQuota, IsTheLeastOfTheGroupAndItsParents) {
  const auto quota = [](const std::string& parent, const std::string& own) {
    return FakeMachine({{"proc/self/cgroup", "0::/pod/job\n"},
                        {"sys/fs/cgroup/pod/cpu.max", parent},
                        {"sys/fs/cgroup/pod/job/cpu.max", own}})
        ->cpu_quota();
  };
  EXPECT_EQ(quota("max 100000", "max 100000"), 0);
  EXPECT_EQ(quota("50000 100000", "max 100000"), 0.5);
  EXPECT_EQ(quota("400000 100000", "150000 100000"), 1.5);
}

TEST(CpuQuota, IsReadFromVersionOneInAContainer) {
  const auto quota = [](const std::string& microseconds) {
    return FakeMachine({{"proc/self/cgroup", "5:memory:/docker/a\n4:cpu,cpuacct:/docker/a\n"},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", microseconds},
                        {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"}})
        ->cpu_quota();
  };
  EXPECT_EQ(quota("200000"), 2);
  EXPECT_EQ(quota("-1"), 0);
}

}  // namespace fenceline::runtime
