#include "runtime/system_files.h"

#include <algorithm>
#include <cstdlib>

#include "base/error.h"
#include "base/quantity.h"
#include "base/text.h"

namespace fenceline::runtime {

SystemFiles::SystemFiles(Path root) : root_(std::move(root)) {
  int cpu = kAnyCpu;
  for (const std::string& line : split(read("proc/cpuinfo"), '\n')) {
    const size_t colon = line.find(':');
    if (colon == std::string::npos) continue;
    const std::string key = trim(line.substr(0, colon));
    const std::string value = trim(line.substr(colon + 1));
    if (key == "processor" && is_number(value)) cpu = std::atoi(value.c_str());
    for (const int owner : {kAnyCpu, cpu}) cpuinfo_[owner].emplace(key, value);
  }
}

const SystemFiles& SystemFiles::here() {
  static const SystemFiles files("/");
  return files;
}

std::string SystemFiles::read(const Path& relative) const {
  return read_if_present(root_ / relative);
}

std::string SystemFiles::cpuinfo(const std::string& key, int cpu) const {
  for (const int owner : {cpu, kAnyCpu}) {
    const auto block = cpuinfo_.find(owner);
    if (block == cpuinfo_.end()) continue;
    if (block->second.contains(key)) return block->second.at(key);
    // A RISC-V hart's block is whole: a line that it lacks is not the first hart's.
    if (block->second.contains("hart")) break;
  }
  return "";
}

bool SystemFiles::lists(const Path& file, int cpu) const {
  try {
    const std::vector<int> cpus = parse_cpu_list(read(file));
    return std::binary_search(cpus.begin(), cpus.end(), cpu);
  } catch (const Error&) {
    return false;
  }
}

std::string SystemFiles::core_kind(int cpu) const {
  const auto labelled = [&](const Strings& keys) {
    Strings parts;
    for (const std::string& key : keys) {
      if (const std::string value = cpuinfo(key, cpu); !value.empty())
        parts.push_back(words(key).back() + " " + value);
    }
    return join(parts, ", ");
  };
  if (std::string power = cpuinfo("cpu", cpu); !power.empty()) return power;
  // RISC-V's `uarch` is from the device tree, so a machine with ACPI has only the numbers.
  Strings names = {cpuinfo("model name", cpu), labelled({"CPU implementer", "CPU part"}),
                   cpuinfo("uarch", cpu), labelled({"mvendorid", "marchid"})};
  std::erase(names, "");
  std::string kind = names.empty() ? "unknown" : join(names, ", ");
  // A hypervisor's name for the CPU often hides its generation.
  const std::string revision =
      labelled({"cpu family", "model", "stepping", "CPU variant", "mimpid"});
  if (!revision.empty()) kind += " (" + revision + ")";
  // Intel's two kinds have one name, but a counter unit each.
  if (!cpuinfo("vendor_id").empty()) {
    if (lists("sys/bus/event_source/devices/cpu_core/cpus", cpu)) kind += ", P-core";
    if (lists("sys/bus/event_source/devices/cpu_atom/cpus", cpu)) kind += ", E-core";
  }
  return kind;
}

int SystemFiles::counter_unit(int cpu) const {
  const Path units = "sys/bus/event_source/devices";
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(root_ / units, ignored)) {
    const Path unit = units / entry.path().filename();
    if (lists(unit / "cpus", cpu)) return std::atoi(read(unit / "type").c_str());
  }
  return 0;
}

// Only x86 and POWER tell in /proc/cpuinfo. On Arm it is the firmware's tables that name a
// hypervisor.
bool SystemFiles::is_virtual() const {
  if (contains(words(cpuinfo("flags")), "hypervisor") || cpuinfo("platform") == "pSeries" ||
      !read("sys/hypervisor/type").empty() ||
      !read("proc/device-tree/hypervisor/compatible").empty() ||
      read("proc/device-tree/compatible").starts_with("linux,dummy-virt"))
    return true;
  // SMBIOS has a bit for it, which only root may read.
  constexpr size_t kExtensionByte = 0x13;
  const std::string bios = read("sys/firmware/dmi/entries/0-0/raw");
  if (bios.size() > kExtensionByte && static_cast<size_t>(bios[1]) > kExtensionByte &&
      (bios[kExtensionByte] & 0x10) != 0)
    return true;

  const std::string product = read("sys/class/dmi/id/product_name");
  const std::string vendor = read("sys/class/dmi/id/sys_vendor");
  if (vendor == "Amazon EC2") return product.find(".metal") == std::string::npos;
  const Strings marks = {"Virtual",
                         "KVM",
                         "QEMU",
                         "OpenStack",
                         "KubeVirt",
                         "VMware",
                         "Xen",
                         "Parallels",
                         "BHYVE",
                         "Google Compute Engine",
                         "Alibaba Cloud ECS",
                         "vServer",
                         "Cloud Hypervisor"};
  return std::ranges::any_of(marks, [&](const std::string& mark) {
    return product.find(mark) != std::string::npos || vendor.starts_with(mark);
  });
}

// QEMU gives its guests the same board whether it emulates their cores or KVM lends them real ones.
bool SystemFiles::is_emulated() const {
  const auto has = [](const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
  };
  const std::string board = read("proc/device-tree/compatible");
  // Arm keeps this implementer for software.
  if (cpuinfo("CPU implementer") == "0x00") return true;
  // An emulated Arm core may pass for a real one, but its timer is QEMU's own 62.5 MHz.
  if (has(board, "linux,dummy-virt") || read("sys/class/dmi/id/sys_vendor") == "QEMU") {
    if (!cpuinfo("CPU implementer").empty()) return cpuinfo("BogoMIPS") == "125.00";
  }
  if (has(board, "qemu,pseries")) return read("proc/device-tree/hypervisor/compatible").empty();
  if (has(board, "riscv-virtio")) return cpuinfo("mvendorid") == "0x0";
  return has(board, "qemu,powernv");
}

std::vector<int> SystemFiles::memory_nodes() const {
  try {
    for (const std::string& line : split(read("proc/self/status"), '\n')) {
      if (!line.starts_with("Mems_allowed_list:")) continue;
      std::vector<int> nodes = parse_cpu_list(words(line).back());
      std::erase_if(nodes,
                    [&](int node) { return !lists("sys/devices/system/node/has_memory", node); });
      if (!nodes.empty()) return nodes;
    }
  } catch (const Error&) {
    return {0};
  }
  return {0};
}

double SystemFiles::quota_of(const Path& group) const {
  Strings numbers = words(read(group / "cpu.max"));
  if (numbers.empty())
    numbers = {read(group / "cpu.cfs_quota_us"), read(group / "cpu.cfs_period_us")};
  if (numbers.size() != 2 || !is_number(numbers[0]) || !is_number(numbers[1])) return 0;
  return std::atof(numbers[0].c_str()) / std::max(std::atof(numbers[1].c_str()), 1.0);
}

// Each line is "ID:CONTROLLERS:PATH", with no controllers in version 2. A container may see its own
// group at the top of the tree, which the walk upwards reaches too.
double SystemFiles::cpu_quota() const {
  double least = 0;
  for (const std::string& line : split(read("proc/self/cgroup"), '\n')) {
    const Strings fields = split(line, ':');
    if (fields.size() < 3 || (!fields[1].empty() && !contains(split(fields[1], ','), "cpu")))
      continue;
    const Path tree = Path("sys/fs/cgroup") / fields[1];
    for (Path group = Path(line.substr(fields[0].size() + fields[1].size() + 2)).relative_path();;
         group = group.parent_path()) {
      const double quota = quota_of(tree / group);
      if (quota > 0 && (least == 0 || quota < least)) least = quota;
      if (group.empty()) break;
    }
  }
  return least;
}

}  // namespace fenceline::runtime
