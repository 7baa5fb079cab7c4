#include "runtime/host.h"

#include <sys/utsname.h>

#include <set>

#include "base/files.h"
#include "base/quantity.h"
#include "primitives.h"

namespace fenceline::runtime {
namespace {

std::string first_of(const Strings& candidates) {
  for (const std::string& candidate : candidates) {
    if (!candidate.empty()) return candidate;
  }
  return "unknown";
}

}  // namespace

bool runs_under_emulator() {
  if (cpu::says_it_is_emulated() || SystemFiles::here().is_emulated()) return true;
  // A user-mode emulator fakes uname, but lets these show the real machine.
  const std::string built_for = FENCELINE_ARCH;
  const auto cpuinfo = [](const char* key) { return SystemFiles::here().cpuinfo(key); };
  const std::string kernel = read_if_present("/proc/sys/kernel/arch");
  if (!kernel.empty()) return !built_for.starts_with(kernel);
  if (!cpuinfo("vendor_id").empty()) return built_for != "x86_64";
  return !cpuinfo("CPU implementer").empty() && built_for != "aarch64";
}

void name_core_kinds(std::vector<Cpu>& cpus, const SystemFiles& files) {
  std::map<std::string, int> numbers;
  for (Cpu& cpu : cpus) numbers.emplace(cpu.kind = files.core_kind(cpu.id), numbers.size());
  for (Cpu& cpu : cpus) {
    if (numbers.size() > 1) {
      cpu.core_type = numbers.at(cpu.kind);
    } else {
      cpu.kind.clear();
    }
  }
}

Host describe_host(const std::vector<Cpu>& cpus, const SystemFiles& files) {
  utsname system{};
  uname(&system);
  std::set<std::pair<int, int>> cores;
  std::set<int> packages;
  std::set<int> nodes;
  std::map<std::string, std::vector<int>> kinds;
  for (const Cpu& cpu : cpus) {
    cores.emplace(cpu.package, cpu.core);
    packages.insert(cpu.package);
    nodes.insert(cpu.node);
    kinds[files.core_kind(cpu.id)].push_back(cpu.id);
  }
  if (kinds.empty()) kinds[files.core_kind(0)] = {0};
  Strings names;
  Strings revisions;
  std::map<std::string, std::string> lists;
  for (const auto& [kind, ids] : kinds) {
    names.push_back(kind);
    lists[kind] = format_cpu_list(ids);
    const std::string revision =
        first_of({files.cpuinfo("microcode", ids[0]), files.cpuinfo("revision", ids[0]),
                  files.cpuinfo("CPU revision", ids[0])});
    if (!contains(revisions, revision)) revisions.push_back(revision);
  }
  const Path first = "sys/devices/system/cpu/cpu" + std::to_string(cpus.empty() ? 0 : cpus[0].id);
  return {system.nodename,
          first_of({files.read("proc/sys/kernel/arch"), system.machine}),
          join(names, " + "),
          join(revisions, " + "),
          std::string(system.sysname) + " " + system.release,
          files.read(first / "cpufreq/scaling_governor"),
          files.is_virtual(),
          static_cast<int>(cpus.size()),
          static_cast<int>(cores.size()),
          static_cast<int>(packages.size()),
          lists,
          files.cpu_quota(),
          static_cast<int>(nodes.size())};
}

std::string difference_in_kind(const Host& was, const Host& is) {
  const auto facts = [](const Host& host) {
    return Strings{host.arch, host.cpu, host.microcode, host.kernel,
                   host.is_synthetic ? "synthetic" : (host.is_virtual ? "virtual" : "real")};
  };
  const Strings names = {"architecture", "CPU", "microcode", "kernel", "hardware"};
  for (size_t i = 0; i < names.size(); ++i) {
    if (facts(was)[i] != facts(is)[i])
      return "its " + names[i] + " was " + facts(was)[i] + ", and is " + facts(is)[i];
  }
  return "";
}

}  // namespace fenceline::runtime
