#include "commands/topology.h"

#include <fmt/format.h>
#include <hwloc.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/files.h"
#include "base/quantity.h"
#include "runtime/host.h"

namespace fenceline {
namespace {

using Bitmap = std::unique_ptr<hwloc_bitmap_s, decltype(&hwloc_bitmap_free)>;

Bitmap make_bitmap() { return {hwloc_bitmap_alloc(), hwloc_bitmap_free}; }

// A number for the ancestor of that type, or `otherwise` where there is none.
int ancestor(hwloc_topology_t topology, hwloc_obj_t pu, hwloc_obj_type_t type, int otherwise) {
  const hwloc_obj* found = hwloc_get_ancestor_obj_by_type(topology, type, pu);
  return found == nullptr ? otherwise : static_cast<int>(found->logical_index);
}

runtime::Cpu describe_cpu(hwloc_topology_t topology, hwloc_obj_t pu) {
  runtime::Cpu cpu{static_cast<int>(pu->os_index)};
  cpu.core = ancestor(topology, pu, HWLOC_OBJ_CORE, static_cast<int>(pu->logical_index));
  // A cache that is not known to be shared counts as private.
  cpu.second_cache = ancestor(topology, pu, HWLOC_OBJ_L2CACHE, -1 - cpu.core);
  cpu.last_cache = ancestor(topology, pu, HWLOC_OBJ_L3CACHE, -1 - (1 << 20) - cpu.second_cache);
  cpu.node = hwloc_bitmap_first(pu->nodeset);
  cpu.package = ancestor(topology, pu, HWLOC_OBJ_PACKAGE, 0);
  cpu.core_type = std::max(0, hwloc_cpukinds_get_by_cpuset(topology, pu->cpuset, 0));
  return cpu;
}

}  // namespace

Topology::Topology() : topology_(nullptr, hwloc_topology_destroy) {
  // The plugins find devices, which are of no use here, and take longer to load than a test to run.
  static const int once = setenv("HWLOC_PLUGINS_PATH", "/nonexistent", 0);
  hwloc_topology_t topology = nullptr;
  if (once != 0 || hwloc_topology_init(&topology) != 0) throw Error("cannot start hwloc");
  topology_.reset(topology);
}

void Topology::load() {
  if (hwloc_topology_load(topology_.get()) != 0) {
    throw Error("hwloc cannot read the machine's topology: " + last_system_error());
  }
}

Topology Topology::current() {
  Topology result;
  result.load();
  // hwloc leaves out what a cgroup forbids, but not what taskset does.
  const Bitmap allowed = make_bitmap();
  hwloc_topology_t topology = result.topology_.get();
  if (hwloc_get_cpubind(topology, allowed.get(), HWLOC_CPUBIND_THREAD) == 0) {
    hwloc_topology_restrict(topology, allowed.get(), 0);
  }
  return result;
}

Topology Topology::synthetic(const std::string& description,
                             const std::vector<std::vector<int>>& core_types) {
  Topology result;
  if (hwloc_topology_set_synthetic(result.topology_.get(), description.c_str()) != 0) {
    throw Error("'" + description + "' is not a topology that hwloc understands");
  }
  result.load();
  int efficiency = 0;
  for (const std::vector<int>& members : core_types) {
    const Bitmap set = make_bitmap();
    for (const int cpu : members) hwloc_bitmap_set(set.get(), cpu);
    hwloc_cpukinds_register(result.topology_.get(), set.get(), efficiency++, 0, nullptr, 0);
  }
  return result;
}

std::vector<runtime::Cpu> Topology::cpus(const std::vector<int>& only) const {
  std::vector<runtime::Cpu> found;
  std::vector<int> usable;
  hwloc_obj_t pu = nullptr;
  while ((pu = hwloc_get_next_obj_by_type(topology_.get(), HWLOC_OBJ_PU, pu)) != nullptr) {
    usable.push_back(static_cast<int>(pu->os_index));
    if (only.empty() || std::count(only.begin(), only.end(), usable.back()) > 0) {
      found.push_back(describe_cpu(topology_.get(), pu));
    }
  }
  for (const int cpu : only) require_cpu(cpu, usable);
  if (!is_synthetic()) runtime::name_core_kinds(found);
  return found;
}

bool Topology::is_synthetic() const { return hwloc_topology_is_thissystem(topology_.get()) == 0; }

void Topology::describe(runtime::Request& request, const std::vector<int>& only) const {
  request.cpus = cpus(only);
  request.is_synthetic = is_synthetic();
  request.nodes.clear();
  const hwloc_const_nodeset_t nodes = hwloc_topology_get_allowed_nodeset(topology_.get());
  for (int node = -1; is_synthetic() && (node = hwloc_bitmap_next(nodes, node)) >= 0;)
    request.nodes.push_back(node);
  if (!is_synthetic()) request.nodes = runtime::SystemFiles::here().memory_nodes();
}

Strings Topology::summary() const {
  constexpr std::array<std::pair<hwloc_obj_type_t, const char*>, 7> kLevels = {{
      {HWLOC_OBJ_PACKAGE, "package"},
      {HWLOC_OBJ_NUMANODE, "NUMA node"},
      {HWLOC_OBJ_L3CACHE, "L3 cache"},
      {HWLOC_OBJ_L2CACHE, "L2 cache"},
      {HWLOC_OBJ_L1CACHE, "L1 data cache"},
      {HWLOC_OBJ_CORE, "core"},
      {HWLOC_OBJ_PU, "CPU"},
  }};
  Strings lines;
  for (const auto& [type, name] : kLevels) {
    const hwloc_obj* first = hwloc_get_obj_by_type(topology_.get(), type, 0);
    if (first == nullptr) continue;
    lines.push_back(fmt::format("{} x {}", hwloc_get_nbobjs_by_type(topology_.get(), type), name));
    if (hwloc_obj_type_is_cache(type) != 0) {
      lines.back() += fmt::format(", {} KiB in lines of {} bytes", first->attr->cache.size >> 10U,
                                  first->attr->cache.linesize);
    }
  }
  if (const int types = hwloc_cpukinds_get_nr(topology_.get(), 0); types > 1) {
    lines.push_back(fmt::format("{} types of core", types));
  }
  return lines;
}

}  // namespace fenceline
