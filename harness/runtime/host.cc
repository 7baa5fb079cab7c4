#include "runtime/host.h"

#include <sys/utsname.h>

#include <set>

#include "base/files.h"
#include "runtime/json.h"

namespace fenceline::runtime {
namespace {

std::string first_of(const Strings& candidates) {
  for (const std::string& candidate : candidates) {
    if (!candidate.empty()) return candidate;
  }
  return "unknown";
}

// "key value, key value" for the keys that /proc/cpuinfo has.
std::string labelled(const Strings& keys) {
  Strings parts;
  for (const std::string& key : keys) {
    if (const std::string value = cpuinfo(key); !value.empty()) {
      parts.push_back(words(key).back() + " " + value);
    }
  }
  return join(parts, ", ");
}

std::string cpu_name() {
  const std::string model =
      first_of({cpuinfo("model name"), cpuinfo("cpu"), labelled({"CPU implementer", "CPU part"})});
  // A hypervisor's name for the CPU often hides its generation.
  const std::string stepping = labelled({"cpu family", "model", "stepping", "CPU variant"});
  return cpuinfo("cpu").empty() && !stepping.empty() ? model + " (" + stepping + ")" : model;
}

bool is_virtual() {
  const std::string product = read_if_present("/sys/class/dmi/id/product_name");
  return contains(words(cpuinfo("flags")), "hypervisor") || cpuinfo("platform") == "pSeries" ||
         !read_if_present("/sys/hypervisor/type").empty() ||
         product.find("Virtual") != std::string::npos || product.find("KVM") != std::string::npos;
}

}  // namespace

std::string cpuinfo(const std::string& key) {
  static const Strings lines = split(read_if_present("/proc/cpuinfo"), '\n');
  for (const std::string& line : lines) {
    const size_t colon = line.find(':');
    if (colon != std::string::npos && trim(line.substr(0, colon)) == key) {
      return trim(line.substr(colon + 1));
    }
  }
  return "";
}

// The emulator fakes uname, but lets these show the real machine.
bool runs_under_emulator() {
  const std::string built_for = FENCELINE_ARCH;
  const std::string kernel = read_if_present("/proc/sys/kernel/arch");
  if (!kernel.empty()) return !built_for.starts_with(kernel);
  if (!cpuinfo("vendor_id").empty()) return built_for != "x86_64";
  return !cpuinfo("CPU implementer").empty() && built_for != "aarch64";
}

Host describe_host(const std::vector<Cpu>& cpus) {
  utsname system{};
  uname(&system);
  std::set<std::pair<int, int>> cores;
  std::set<int> packages;
  for (const Cpu& cpu : cpus) {
    cores.emplace(cpu.package, cpu.core);
    packages.insert(cpu.package);
  }
  const Path first = "/sys/devices/system/cpu/cpu" + std::to_string(cpus.empty() ? 0 : cpus[0].id);
  return {system.nodename,
          first_of({read_if_present("/proc/sys/kernel/arch"), system.machine}),
          cpu_name(),
          first_of({cpuinfo("microcode"), cpuinfo("revision"), cpuinfo("CPU revision")}),
          std::string(system.sysname) + " " + system.release,
          read_if_present(first / "cpufreq/scaling_governor"),
          is_virtual(),
          static_cast<int>(cpus.size()),
          static_cast<int>(cores.size()),
          static_cast<int>(packages.size())};
}

std::string json_object(const Host& host) {
  return "{" +
         join({json_member("host", json_string(host.name)),
               json_member("arch", json_string(host.arch)),
               json_member("cpu", json_string(host.cpu)),
               json_member("microcode", json_string(host.microcode)),
               json_member("kernel", json_string(host.kernel)),
               json_member("governor", json_string(host.governor)),
               json_member("virtual", json_bool(host.is_virtual)),
               json_member("cpus", std::to_string(host.cpus)),
               json_member("cores", std::to_string(host.cores)),
               json_member("packages", std::to_string(host.packages))},
              ", ") +
         "}";
}

}  // namespace fenceline::runtime
