#include "reporting/results/cost.h"

#include <algorithm>
#include <functional>
#include <set>

namespace fenceline {
namespace {

// The same operation's raw form, or else its first, or else the table's first. A raw fence is no
// instruction at all, so fences and the machine's own instructions are set against a raw load.
const Cost* baseline(const Cost& cost, const std::vector<const Cost*>& rows, const Costs& costs) {
  const std::string operation = cost.operation();
  const bool has_no_raw = operation == "fence" || operation == "native";
  const std::string wanted = (has_no_raw ? "load" : operation) + "/raw/" + cost.scenario();
  for (const Cost& each : costs.rows) {
    if (each.name == wanted && each.mapping == cost.mapping && each.core_kind == cost.core_kind &&
        each.node == cost.node)
      return &each;
  }
  std::vector<const Cost*> alike = rows;
  std::erase_if(alike, [&](const Cost* each) {
    return each->operation() != operation || each->is_nothing();
  });
  if (alike.size() > 1) return alike[0];
  const auto first = std::find_if_not(rows.begin(), rows.end(), std::mem_fn(&Cost::is_nothing));
  return first == rows.end() ? nullptr : *first;
}

}  // namespace

bool CostTable::is_of_pairs() const {
  return std::ranges::all_of(rows, [&](const Cost* cost) {
    return cost->scenario().starts_with("cpus-") && cost->cpus.size() == 2 &&
           cost->cpus[0] != cost->cpus[1] && cost->row() == rows[0]->row();
  });
}

std::vector<std::vector<int>> CostTable::cpu_groups(const Costs& costs) const {
  std::set<int> left;
  for (const Cost* cost : rows) left.insert(cost->cpus.begin(), cost->cpus.end());
  std::vector<std::vector<int>> groups = costs.groups;
  for (std::vector<int>& group : groups)
    std::erase_if(group, [&](int cpu) { return left.erase(cpu) == 0; });
  groups.emplace_back(left.begin(), left.end());
  std::erase_if(groups, [](const std::vector<int>& group) { return group.empty(); });
  return groups;
}

std::vector<CostTable> tables_of(const Costs& costs) {
  std::vector<CostTable> all;
  std::set<std::pair<std::string, std::string>> scenarios;
  for (const Cost& cost : costs.rows) {
    auto table = std::ranges::find(all, cost.table, &CostTable::title);
    if (table == all.end()) table = all.insert(table, {cost.table});
    table->rows.push_back(&cost);
    if (scenarios.emplace(cost.table, cost.scenario()).second)
      table->scenarios.push_back(cost.scenario());
  }
  return all;
}

std::optional<Estimate> ratio_of(const Cost& cost, const CostTable& table, const Costs& costs) {
  const Cost* base = table.has_ratios() ? baseline(cost, table.rows, costs) : nullptr;
  if (base == nullptr || base->is_noise() || cost.is_noise()) return std::nullopt;
  if (base == &cost) return Estimate{1, 1, 1};
  return estimate_ratio(cost.for_ratio(true), base->for_ratio(true));
}

}  // namespace fenceline
