#include "runtime/timing/instances.h"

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

// Neighbours from evenly spaced parts of the machine, so that the nearest distance shows too.
std::vector<int> sampled(const std::vector<Cpu>& cpus) {
  constexpr size_t kMost = 16;
  std::vector<int> ids;
  for (size_t i = 0; i < std::min(cpus.size(), kMost); ++i) {
    ids.push_back(
        cpus[cpus.size() <= kMost ? i : i / 2 * (cpus.size() / 2) / (kMost / 2) * 2 + i % 2].id);
  }
  return ids;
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
      const std::vector<int> some = sampled(cpus);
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

}  // namespace fenceline::runtime
