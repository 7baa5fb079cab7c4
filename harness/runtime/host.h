// Facts about the machine that a result records, from /proc and /sys.
#pragma once

#include <string>
#include <vector>

#include "runtime/job.h"

namespace fenceline::runtime {

struct Host {
  std::string name;
  std::string arch;
  std::string cpu;
  std::string microcode;
  std::string kernel;
  std::string governor;  // of the clock frequency; empty if there is none
  bool is_virtual = false;
  int cpus = 0;  // these three count only what the process may use
  int cores = 0;
  int packages = 0;

  bool operator==(const Host&) const = default;
};

Host describe_host(const std::vector<Cpu>& cpus);

std::string json_object(const Host& host);

// The value of the first line of /proc/cpuinfo with this key, or "".
std::string cpuinfo(const std::string& key);

// Whether this very program is being run by a user-mode emulator.
bool runs_under_emulator();

}  // namespace fenceline::runtime
