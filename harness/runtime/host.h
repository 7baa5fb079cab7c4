// Facts about the machine that a result records, from /proc and /sys.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ir/job.h"
#include "runtime/system_files.h"

namespace fenceline::runtime {

struct Host {
  std::string name;
  std::string arch;
  std::string cpu;  // each kind of core that was used
  std::string microcode;
  std::string kernel;
  std::string governor;  // of the clock frequency; empty if there is none
  bool is_virtual = false;
  int cpus = 0;  // these three count only what the process may use
  int cores = 0;
  int packages = 0;
  std::map<std::string, std::string> core_kinds{};  // and the list of the CPUs of each
  double cpu_quota = 0;                             // in CPUs; 0 for none
  int nodes = 0;                                    // NUMA nodes with those CPUs; 0 if not known
  bool is_synthetic = false;                        // the CPUs are made up

  bool operator==(const Host&) const = default;
};

// Names the kind of each, if they differ.
void name_core_kinds(std::vector<Cpu>& cpus, const SystemFiles& files = SystemFiles::here());

Host describe_host(const std::vector<Cpu>& cpus, const SystemFiles& files = SystemFiles::here());

// What tells two kinds of machine apart, such as "its CPU was X, and is Y". Empty for one kind.
// Names and numbers of CPUs do not count, so that the nodes of a cluster add up.
std::string difference_in_kind(const Host& was, const Host& is);

// Whether this very program, or the whole machine, is run by an emulator that gives itself away.
bool runs_under_emulator();

}  // namespace fenceline::runtime
