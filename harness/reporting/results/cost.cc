#include "reporting/results/cost.h"

#include <algorithm>
#include <cmath>

namespace fenceline {

double quantile(std::vector<double> values, double fraction) {
  std::sort(values.begin(), values.end());
  const double place = fraction * static_cast<double>(values.size() - 1);
  const auto below = static_cast<size_t>(place);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   place - std::floor(place));
}

double Cost::median() const { return quantile(samples, 0.5); }

double Cost::spread() const { return (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2; }

std::string Cost::scenario() const {
  const size_t slash = name.rfind('/');
  return slash == std::string::npos ? "" : name.substr(slash + 1);
}

bool CostTable::is_of_pairs() const {
  return std::ranges::all_of(rows, [&](const Cost* cost) {
    return cost->scenario().starts_with("cpus-") && cost->cpus.size() == 2 &&
           cost->cpus[0] != cost->cpus[1] && cost->row() == rows[0]->row();
  });
}

std::vector<CostTable> Costs::tables() const {
  std::vector<CostTable> all;
  for (const Cost& cost : rows) {
    auto table = std::ranges::find(all, cost.table, &CostTable::title);
    if (table == all.end()) table = all.insert(table, {cost.table});
    table->rows.push_back(&cost);
    if (!contains(table->scenarios, cost.scenario())) table->scenarios.push_back(cost.scenario());
  }
  return all;
}

}  // namespace fenceline
