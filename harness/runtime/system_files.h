// What Linux's /proc and /sys say about the CPUs and who runs them.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/files.h"

namespace fenceline::runtime {

class SystemFiles {
 public:
  static constexpr int kAnyCpu = -1;

  // `root` is the folder that holds proc and sys.
  explicit SystemFiles(Path root);
  // This machine's.
  static const SystemFiles& here();

  // Trimmed, or "" if there is no such file.
  [[nodiscard]] std::string read(const Path& relative) const;
  // A value of /proc/cpuinfo: the CPU's own, or else the first. "" if there is none.
  [[nodiscard]] std::string cpuinfo(const std::string& key, int cpu = kAnyCpu) const;

  // The design of a CPU's core, in words. Big and little cores get different ones.
  [[nodiscard]] std::string core_kind(int cpu) const;
  // The number of the performance counter unit that serves only some CPUs and this one, or 0.
  [[nodiscard]] int counter_unit(int cpu) const;
  [[nodiscard]] bool is_virtual() const;
  // Whether the whole machine is an emulator's, rather than a guest on real cores.
  [[nodiscard]] bool is_emulated() const;
  // The NUMA nodes whose memory this process may use; just 0 where there is no such thing.
  [[nodiscard]] std::vector<int> memory_nodes() const;
  // How many CPUs' worth of time this process's control groups allow it; 0 for no limit.
  [[nodiscard]] double cpu_quota() const;

 private:
  [[nodiscard]] bool lists(const Path& file, int cpu) const;
  [[nodiscard]] double quota_of(const Path& group) const;

  Path root_;
  std::map<int, std::map<std::string, std::string>> cpuinfo_;
};

}  // namespace fenceline::runtime
