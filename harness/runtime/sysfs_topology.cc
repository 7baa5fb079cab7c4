#include "runtime/sysfs_topology.h"

#include <sched.h>

namespace fenceline::runtime {
namespace {

// The number that a file starts with. For a list of CPUs, the first names the part they share.
int first_number(const Path& file, int otherwise) {
  const std::string text = read_if_present(file);
  return !text.empty() && is_digit(text[0]) ? std::stoi(text) : otherwise;
}

Cpu read_cpu(int id, const Path& folder) {
  Cpu cpu{id};
  cpu.package = first_number(folder / "topology/physical_package_id", 0);
  cpu.core = first_number(folder / "topology/thread_siblings_list", id);
  cpu.core_type = first_number(folder / "cpu_capacity", 0);
  cpu.second_cache = cpu.core;
  cpu.last_cache = -1;
  std::error_code ignored;
  for (const auto& cache : std::filesystem::directory_iterator(folder / "cache", ignored)) {
    const int level = first_number(cache.path() / "level", 0);
    const int first = first_number(cache.path() / "shared_cpu_list", cpu.core);
    if (level == 2) cpu.second_cache = first;
    if (level == 3) cpu.last_cache = first;
  }
  if (cpu.last_cache < 0) cpu.last_cache = cpu.second_cache;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("node") && is_number(name.substr(4))) cpu.node = std::stoi(name.substr(4));
  }
  return cpu;
}

}  // namespace

std::vector<int> allowed_cpus() {
  constexpr int kMostCpus = 16 * CPU_SETSIZE;
  std::vector<cpu_set_t> sets(kMostCpus / CPU_SETSIZE);
  const size_t bytes = sets.size() * sizeof(cpu_set_t);
  if (sched_getaffinity(0, bytes, sets.data()) != 0) return {0};
  std::vector<int> ids;
  for (int id = 0; id < kMostCpus; ++id) {
    if (CPU_ISSET_S(id, bytes, sets.data())) ids.push_back(id);
  }
  return ids;
}

std::vector<Cpu> read_sysfs_cpus(const std::vector<int>& ids, const Path& root) {
  std::vector<Cpu> cpus;
  cpus.reserve(ids.size());
  for (const int id : ids) cpus.push_back(read_cpu(id, root / ("cpu" + std::to_string(id))));
  return cpus;
}

}  // namespace fenceline::runtime
