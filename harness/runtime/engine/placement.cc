#include "runtime/engine/placement.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

namespace fenceline::runtime {
namespace {

using Cpus = std::vector<Cpu>;
using Copies = std::vector<std::vector<int>>;

// A part of the machine is a prefix of the path from its package down to its core.
constexpr int kCoreDepth = 5;

constexpr const char* kAlone = "alone";

using TopologyPath = std::array<int, kCoreDepth>;

TopologyPath path_of(const Cpu& cpu) {
  return {cpu.package, cpu.node, cpu.last_cache, cpu.second_cache, cpu.core};
}

TopologyPath part_at(const Cpu& cpu, int depth) {
  TopologyPath path = path_of(cpu);
  std::fill(path.begin() + depth, path.end(), 0);
  return path;
}

// Keeps the order of `cpus`, within the groups and between them.
template <typename Key>
std::vector<Cpus> group_by(const Cpus& cpus, const Key& key) {
  std::map<decltype(key(Cpu{})), size_t> numbers;
  std::vector<Cpus> groups;
  for (const Cpu& cpu : cpus) {
    const size_t number = numbers.emplace(key(cpu), groups.size()).first->second;
    if (number == groups.size()) groups.emplace_back();
    groups[number].push_back(cpu);
  }
  return groups;
}

std::vector<Cpus> parts(const Cpus& cpus, int depth) {
  return group_by(cpus, [&](const Cpu& cpu) { return part_at(cpu, depth); });
}

Cpus one_a_core(const Cpus& cpus) {
  Cpus firsts;
  for (const Cpus& core : parts(cpus, kCoreDepth)) firsts.push_back(core[0]);
  return firsts;
}

// Adds copies that each span at least two of `groups`, dealing from the fullest.
void spread(std::vector<Cpus> groups, size_t threads, Copies& copies) {
  while (true) {
    std::stable_sort(groups.begin(), groups.end(),
                     [](const Cpus& a, const Cpus& b) { return a.size() > b.size(); });
    size_t left = 0;
    for (const Cpus& group : groups) left += group.size();
    if (groups.size() < 2 || groups[1].empty() || left < threads) return;
    std::vector<int>& copy = copies.emplace_back();
    for (size_t i = 0; copy.size() < threads; i = (i + 1) % groups.size()) {
      if (groups[i].empty()) continue;
      copy.push_back(groups[i].back().id);
      groups[i].pop_back();
    }
  }
}

// Copies within one part at `depth` that span the parts below it.
Copies across(const Cpus& cpus, int depth, size_t threads) {
  Copies copies;
  for (const Cpus& part : parts(cpus, depth)) spread(parts(part, depth + 1), threads, copies);
  return copies;
}

Copies across_core_types(const Cpus& cpus, size_t threads) {
  Copies copies;
  spread(group_by(cpus, [](const Cpu& cpu) { return cpu.core_type; }), threads, copies);
  return copies;
}

// Each copy fills cores one after another, and shares none with another copy.
Copies on_siblings(const Cpus& cpus, size_t threads) {
  Copies copies;
  std::vector<int> copy;
  for (const Cpus& package : parts(cpus, 1)) {
    for (const Cpus& core : parts(package, kCoreDepth)) {
      if (core.size() < 2) continue;
      for (size_t i = 0; i < core.size() && copy.size() < threads; ++i) copy.push_back(core[i].id);
      if (copy.size() == threads) copies.push_back(std::exchange(copy, {}));
    }
  }
  return copies;
}

std::vector<int> spare_cpus(const Cpus& cpus, const Copies& copies) {
  std::set<int> used;
  for (const std::vector<int>& copy : copies) used.insert(copy.begin(), copy.end());
  std::vector<int> spare;
  for (const Cpus& core : parts(cpus, kCoreDepth)) {
    const auto is_used = [&](const Cpu& cpu) { return used.contains(cpu.id); };
    if (std::ranges::none_of(core, is_used)) spare.push_back(core[0].id);
  }
  return spare;
}

// Of the kind with that index in placement_kinds(). They get whole cores if they can.
Copies copies_of(int kind, const Cpus& cpus, int threads) {
  const auto copies_on = [&](const Cpus& pool) {
    Copies alone;
    for (size_t i = 0; threads == 1 && i < pool.size(); ++i) alone.push_back({pool[i].id});
    if (threads == 1) return alone;
    if (kind == 0) return on_siblings(cpus, threads);
    if (kind + 1 == std::ssize(placement_kinds())) return across_core_types(pool, threads);
    return across(pool, kCoreDepth - kind, threads);
  };
  const Copies copies = copies_on(one_a_core(cpus));
  return copies.empty() ? copies_on(cpus) : copies;
}

}  // namespace

std::vector<std::vector<Cpu>> by_core_kind(const std::vector<Cpu>& cpus) {
  return group_by(cpus, [](const Cpu& cpu) { return cpu.kind; });
}

const Strings& placement_kinds() {
  static const Strings kinds = {"smt",        "shared-l2",     "shared-cache",   "other-cache",
                                "other-node", "other-package", "other-core-type"};
  return kinds;
}

const std::string& distance_between(const Cpu& a, const Cpu& b) {
  int shared = 0;
  while (shared < kCoreDepth && path_of(a)[shared] == path_of(b)[shared]) ++shared;
  return placement_kinds()[kCoreDepth - shared];
}

Copy copy_on(const std::vector<Cpu>& cpus) {
  Copy copy{{}, cpus.size() == 1 ? kAlone : placement_kinds()[0], cpus[0].kind};
  bool has_several_types = false;
  for (const Cpu& cpu : cpus) {
    copy.cpus.push_back(cpu.id);
    has_several_types = has_several_types || cpu.core_type != cpus[0].core_type;
    if (cpu.kind != cpus[0].kind) copy.core_kind = kSeveralKinds;
  }
  const size_t cores = count_cores(cpus);
  const bool is_on_siblings = cores <= (cpus.size() + 1) / 2;
  for (int depth = kCoreDepth; !is_on_siblings && depth > 0; --depth) {
    if (parts(cpus, depth).size() > 1) copy.kind = placement_kinds()[kCoreDepth + 1 - depth];
  }
  if (has_several_types) copy.kind = placement_kinds().back();
  return copy;
}

std::vector<std::vector<int>> neighbourhoods(std::vector<Cpu> cpus) {
  constexpr int kNodeDepth = 2;
  std::ranges::stable_sort(cpus, {}, path_of);
  const bool shares_last_cache = parts(cpus, kNodeDepth + 1).size() < count_cores(cpus);
  std::vector<std::vector<int>> groups;
  for (const Cpus& part : parts(cpus, shares_last_cache ? kNodeDepth + 1 : kNodeDepth)) {
    groups.emplace_back();
    for (const Cpu& cpu : part) groups.back().push_back(cpu.id);
    std::ranges::sort(groups.back());
  }
  return groups;
}

size_t count_cores(const std::vector<Cpu>& cpus) { return parts(cpus, kCoreDepth).size(); }

std::vector<Placement> plan_placements(const std::vector<Cpu>& cpus, int threads, Random& random) {
  Cpus shuffled = cpus;
  random.shuffle(shuffled);
  if (std::ssize(cpus) < threads) {
    Placement all{kOversubscribed, {{}}};
    for (const Cpu& cpu : shuffled) all.copies[0].push_back(cpu.id);
    return {all};
  }
  const std::vector<Cpus> core_kinds = by_core_kind(cpus);
  std::vector<Placement> placements;
  const auto add = [&](const std::string& kind, Copies copies, const std::string& core_kind) {
    if (copies.empty()) return;
    for (std::vector<int>& copy : copies) random.shuffle(copy);
    placements.push_back({kind, copies,
                          threads == 1 ? std::vector<int>{} : spare_cpus(shuffled, copies),
                          core_kind});
  };
  const int kinds = threads == 1 ? 1 : static_cast<int>(placement_kinds().size());
  for (int kind = 0; kind < kinds; ++kind) {
    const std::string name = threads == 1 ? kAlone : placement_kinds()[kind];
    const size_t before = placements.size();
    for (size_t i = 0; core_kinds.size() > 1 && i < core_kinds.size(); ++i) {
      Cpus alike = shuffled;
      std::erase_if(alike, [&](const Cpu& cpu) { return cpu.kind != core_kinds[i][0].kind; });
      if (name != placement_kinds().back())
        add(name, copies_of(kind, alike, threads), alike[0].kind);
    }
    if (placements.size() == before)
      add(name, copies_of(kind, shuffled, threads), core_kinds.size() > 1 ? kSeveralKinds : "");
  }
  return placements;
}

}  // namespace fenceline::runtime
