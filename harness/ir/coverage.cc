#include "ir/coverage.h"

#include <algorithm>

namespace fenceline::runtime {

void CpuPairs::add(const std::vector<int>& cpus) {
  for (const int a : cpus) {
    for (const int b : cpus) {
      if (a >= b) continue;
      const size_t bit = bit_of(a, b);
      bytes.resize(std::max(bytes.size(), bit / 8 + 1));
      bytes[bit / 8] |= 1U << bit % 8;
    }
  }
}

void CpuPairs::add(const CpuPairs& more) {
  bytes.resize(std::max(bytes.size(), more.bytes.size()));
  for (size_t i = 0; i < more.bytes.size(); ++i) bytes[i] |= more.bytes[i];
}

std::vector<int> Coverage::cpus() const {
  std::vector<int> all;
  for (const std::vector<int>& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

bool Coverage::has_every_role() const {
  const size_t usable = cpus().size();
  return !roles.empty() &&
         std::ranges::all_of(roles, [&](const std::set<int>& had) { return had.size() >= usable; });
}

void Coverage::add(const Coverage& more) {
  is_synthetic = is_synthetic || more.is_synthetic;
  const std::vector<int> own = cpus();
  std::set<int> known(own.begin(), own.end());
  for (std::vector<int> group : more.groups) {
    std::erase_if(group, [&](int cpu) { return !known.insert(cpu).second; });
    if (!group.empty()) groups.push_back(std::move(group));
  }
  met.add(more.met);
  roles.resize(std::max(roles.size(), more.roles.size()));
  for (size_t thread = 0; thread < more.roles.size(); ++thread)
    roles[thread].insert(more.roles[thread].begin(), more.roles[thread].end());
  nodes.insert(more.nodes.begin(), more.nodes.end());
  nodes_used.insert(more.nodes_used.begin(), more.nodes_used.end());
}

void add_coverage(std::vector<Coverage>& hosts, const Coverage& more) {
  const auto known = std::ranges::find(hosts, more.host, &Coverage::host);
  (known != hosts.end() ? *known : hosts.emplace_back(Coverage{more.host})).add(more);
}

CoverageTotals totals_of(const std::vector<Coverage>& hosts) {
  CoverageTotals totals;
  for (const Coverage& host : hosts) {
    const std::vector<int> cpus = host.cpus();
    totals.cpus += cpus.size();
    for (size_t b = 0; b < cpus.size(); ++b) {
      totals.pairs += b;
      for (size_t a = 0; a < b; ++a) totals.met += host.met.has(cpus[a], cpus[b]) ? 1 : 0;
    }
    totals.nodes += host.nodes.size();
    totals.nodes_used += host.nodes_used.size();
  }
  return totals;
}

}  // namespace fenceline::runtime
