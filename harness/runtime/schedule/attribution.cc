#include "runtime/schedule/attribution.h"

namespace fenceline::runtime {
namespace {

using Follows = Attribution::Follows;

// The question is asked again after each turn, so this is far below the usual 5%.
constexpr double kBeyondChance = 1e-5;

// Whether the hypothesis lets a copy on these CPUs fail.
bool admits(const Machine& machine, const Attribution& hypothesis, const std::vector<int>& cpus) {
  const auto has = [&](int cpu) { return std::ranges::count(cpus, cpu) > 0; };
  if (hypothesis.follows == Follows::kPair) return std::ranges::all_of(hypothesis.cpus, has);
  if (hypothesis.follows == Follows::kCore) return std::ranges::any_of(hypothesis.cpus, has);
  if (hypothesis.follows == Follows::kNone) return true;
  for (const int a : cpus) {
    for (const int b : cpus) {
      const Cpu& one = machine.by_id.at(a);
      const Cpu& other = machine.by_id.at(b);
      const bool is_so = hypothesis.distance == placement_kinds().back()
                             ? one.core_type != other.core_type
                             : a != b && distance_between(one, other) == hypothesis.distance;
      if (is_so) return true;
    }
  }
  return false;
}

// Those that one failure suggests, the narrowest first.
std::vector<Attribution> hypotheses_for(const Machine& machine, const std::vector<int>& failure) {
  std::vector<Attribution> all;
  for (const int a : failure) {
    for (const int b : failure) {
      if (a < b) all.push_back({.follows = Follows::kPair, .cpus = {a, b}});
    }
  }
  std::set<std::vector<int>> cores;
  std::set<std::string> distances;
  for (const int cpu : failure) {
    std::vector<int> siblings;
    for (const auto& [id, other] : machine.by_id) {
      const std::string& distance = distance_between(machine.by_id.at(cpu), other);
      if (distance == placement_kinds()[0]) siblings.push_back(id);
      if (id != cpu) distances.insert(distance);
    }
    if (cores.insert(siblings).second) all.push_back({.follows = Follows::kCore, .cpus = siblings});
  }
  // Where all the CPUs are equally far apart, the distance explains nothing.
  for (const std::string& kind : placement_kinds()) {
    if (distances.size() > 1 || kind == placement_kinds().back())
      all.push_back({.follows = Follows::kDistance, .distance = kind});
  }
  all.push_back({.follows = Follows::kNone});
  return all;
}

// Fisher's exact test. If `broad` were the truth, each probe that it admits would be as likely to
// fail as any other: this is then the chance that all the failures fall among those of `narrow`.
// The unit is a probe, since the iterations within one are far from independent.
double chance_of(const Machine& machine, const Attribution& narrow, const Attribution& broad,
                 const std::vector<Visit>& probes) {
  double all = 0;
  double inside = 0;
  int failed = 0;
  for (const Visit& probe : probes) {
    if (!admits(machine, broad, probe.cpus)) continue;
    ++all;
    inside += admits(machine, narrow, probe.cpus) ? 1 : 0;
    failed += probe.violations > 0 ? 1 : 0;
  }
  double chance = 1;
  for (int i = 0; i < failed; ++i) chance *= (inside - i) / (all - i);
  return chance;
}

Attribution with_evidence(const Machine& machine, Attribution found,
                          const std::vector<Visit>& probes) {
  for (const Visit& probe : probes) {
    ++(!found.is_known() || admits(machine, found, probe.cpus) ? found.probes : found.other_probes);
    found.failed_probes += probe.violations > 0 ? 1 : 0;
  }
  return found;
}

}  // namespace

std::optional<int> lone_suspect(const Attribution& found,
                                const std::vector<std::vector<int>>& failures) {
  if (found.follows != Follows::kCore || found.cpus.size() == 1) return std::nullopt;
  for (const int cpu : found.cpus) {
    const auto has_it = [&](const std::vector<int>& cpus) {
      return std::ranges::count(cpus, cpu) > 0;
    };
    if (std::ranges::all_of(failures, has_it)) return cpu;
  }
  return std::nullopt;
}

Attribution attribute(const Machine& machine, const std::vector<std::vector<int>>& failures,
                      const std::vector<Visit>& probes) {
  std::vector<Attribution> left = hypotheses_for(machine, failures.at(0));
  std::erase_if(left, [&](const Attribution& each) {
    return !std::ranges::all_of(failures,
                                [&](const auto& cpus) { return admits(machine, each, cpus); });
  });
  for (const Attribution& narrow : left) {
    const auto is_beaten = [&](const Attribution& other) {
      return &other == &narrow || chance_of(machine, narrow, other, probes) < kBeyondChance;
    };
    if (!std::ranges::all_of(left, is_beaten)) continue;
    if (const std::optional<int> cpu = lone_suspect(narrow, failures)) {
      const Attribution alone{.follows = Follows::kCore, .cpus = {*cpu}};
      if (chance_of(machine, alone, narrow, probes) < kBeyondChance)
        return with_evidence(machine, alone, probes);
    }
    return with_evidence(machine, narrow, probes);
  }
  return with_evidence(machine, {}, probes);
}

}  // namespace fenceline::runtime
