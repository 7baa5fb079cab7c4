#include "runtime/timing/instances.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "runtime/engine/placement.h"

namespace fenceline::runtime {
namespace {

// In hwloc's order, but with each core's siblings after all the cores.
std::vector<int> cores_first(const std::vector<Cpu>& cpus) {
  std::vector<int> firsts;
  std::vector<int> siblings;
  std::set<int> cores;
  for (const Cpu& cpu : cpus) (cores.insert(cpu.core).second ? firsts : siblings).push_back(cpu.id);
  firsts.insert(firsts.end(), siblings.begin(), siblings.end());
  return firsts;
}

std::vector<Instance> instances_on(const Benchmark& benchmark, const std::vector<Cpu>& cpus) {
  const std::string& name = benchmark.name;
  const std::vector<int> ids = cores_first(cpus);
  const auto first = [&](size_t count) {
    return std::vector(ids.begin(), ids.begin() + static_cast<long>(count));
  };
  std::vector<Instance> instances;
  if (benchmark.plan.threads > std::ssize(cpus)) return instances;
  switch (benchmark.sweep) {
    case Sweep::kNone:
    case Sweep::kLasting:
      return {{name, first(benchmark.plan.threads)}};
    case Sweep::kCopies:
      for (size_t copies = 1; copies < 2 * ids.size(); copies *= 2) {
        const size_t count = std::min(copies, ids.size());
        instances.push_back({name + "-" + std::to_string(count), first(count)});
      }
      break;
    case Sweep::kPlacements: {
      Random random;
      for (const Placement& each : plan_placements(cpus, benchmark.plan.threads, random)) {
        instances.push_back({name + "-" + each.kind, each.copies[0], each.core_kind});
      }
      break;
    }
    case Sweep::kPairs: {
      const std::vector<int> some = ids_of(cpus);
      for (size_t a = 0; a < some.size(); ++a) {
        for (size_t b = a + 1; b < some.size(); ++b) {
          instances.push_back({name + "-" + std::to_string(some[a]) + "-" + std::to_string(some[b]),
                               {some[a], some[b]}});
        }
      }
    }
  }
  return instances;
}

}  // namespace

std::vector<Instance> instances_of(const Benchmark& benchmark, const std::vector<Cpu>& cpus) {
  // These two sweeps are about the whole machine.
  const Sweep sweep = benchmark.sweep;
  if (sweep == Sweep::kPlacements || sweep == Sweep::kPairs) return instances_on(benchmark, cpus);
  std::vector<Instance> instances;
  for (const std::vector<Cpu>& alike : by_core_kind(cpus)) {
    for (Instance& instance : instances_on(benchmark, alike)) {
      instance.core_kind = alike[0].kind;
      instances.push_back(std::move(instance));
    }
  }
  if (!instances.empty()) return instances;
  instances = instances_on(benchmark, cpus);
  for (Instance& instance : instances) instance.core_kind = kSeveralKinds;
  return instances;
}

std::vector<Instance> instances_of(const Benchmark& benchmark, const std::vector<Cpu>& cpus,
                                   const std::vector<int>& nodes) {
  std::vector<Instance> all;
  for (const int node : nodes.empty() ? std::vector{kAnyNode} : nodes) {
    for (Instance& instance : instances_of(benchmark, cpus)) {
      instance.node = node;
      all.push_back(std::move(instance));
    }
  }
  return all;
}

// First fit, in a random order: in the machine's order, the first CPU would be in every early one.
std::vector<std::vector<size_t>> disjoint_sets(const std::vector<const Instance*>& instances,
                                               const std::vector<Cpu>& cpus, size_t at_once) {
  std::map<std::pair<int, int>, size_t> cores;
  std::map<int, size_t> core_of;
  for (const Cpu& cpu : cpus)
    core_of[cpu.id] = cores.try_emplace({cpu.package, cpu.core}, cores.size()).first->second;
  std::vector<size_t> order(instances.size());
  std::iota(order.begin(), order.end(), 0);
  Random().shuffle(order);
  std::vector<std::vector<size_t>> sets;
  std::vector<std::vector<bool>> is_taken;  // by set and core
  size_t full = 0;                          // all the sets before this one are
  for (const size_t index : order) {
    std::vector<size_t> own;
    for (const int cpu : instances[index]->cpus) own.push_back(core_of.at(cpu));
    const auto has_room = [&](size_t set) {
      return sets[set].size() < at_once &&
             std::ranges::none_of(own, [&](size_t core) -> bool { return is_taken[set][core]; });
    };
    while (full < sets.size() && sets[full].size() == at_once) ++full;
    size_t set = full;
    while (set < sets.size() && !has_room(set)) ++set;
    if (set == sets.size()) {
      sets.emplace_back();
      is_taken.emplace_back(cores.size());
    }
    sets[set].push_back(index);
    for (const size_t core : own) is_taken[set][core] = true;
  }
  return sets;
}

}  // namespace fenceline::runtime
