#include "reporting/figures/cost_grids.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "reporting/formats/cost_tables.h"

namespace fenceline {
namespace {

using TableRows = std::vector<const Cost*>;

struct Place {
  std::string row;
  std::string column;  // empty for the list
  const Cost* cost;
};

// Operations by orders. An unusual order that only one operation has gets no column.
std::vector<Place> by_order(const TableRows& rows) {
  const Strings weakest_first = {"plain",   "raw",     "dependent", "acquire",
                                 "release", "acq_rel", "seq_cst",   "ordered"};
  const auto order_of = [](const Cost& cost) {
    return cost.row().substr(cost.row().find('/') + 1);
  };
  std::map<std::string, int> uses;
  for (const Cost* cost : rows) ++uses[order_of(*cost)];
  const bool is_grid =
      std::ranges::count_if(uses, [](const auto& use) { return use.second > 1; }) > 1;
  std::vector<Place> places;
  for (const Cost* cost : rows) {
    const std::string order = order_of(*cost);
    const bool has_column = is_grid && (uses[order] > 1 || contains(weakest_first, order));
    places.push_back(has_column ? Place{split(cost->name, '/')[0], order, cost}
                                : Place{cost->row(), "", cost});
  }
  if (!is_grid) return places;
  std::stable_sort(places.begin(), places.end(), [&](const Place& a, const Place& b) {
    return std::ranges::find(weakest_first, a.column) < std::ranges::find(weakest_first, b.column);
  });
  return places;
}

nlohmann::json estimate_json(const Estimate& estimate) {
  return {{"value", estimate.value}, {"low", estimate.low}, {"high", estimate.high}};
}

// Thousands of cells, so each is only [row, column, median, low, high].
nlohmann::json cost_map_of(const CostTable& table, const Costs& costs) {
  std::vector<int> cpus;
  std::vector<size_t> sizes;
  std::map<int, size_t> places;
  for (const std::vector<int>& group : table.cpu_groups(costs)) {
    sizes.push_back(group.size());
    for (const int cpu : group) places.emplace(cpus.emplace_back(cpu), places.size());
  }
  nlohmann::json pairs = nlohmann::json::array();
  const auto rounded = [](double number) { return std::round(100 * number) / 100; };
  for (const Cost* cost : table.rows) {
    const auto [value, low, high] = cost->estimate();
    pairs.push_back({places[cost->cpus[0]], places[cost->cpus[1]], rounded(value), rounded(low),
                     rounded(high)});
  }
  return {{"title", table.title}, {"kind", "map"},  {"cpus", cpus},
          {"groups", sizes},      {"pairs", pairs}, {"remarks", remarks_on(table)}};
}

nlohmann::json cell_of(const Cost& cost, const CostTable& table, const Costs& costs) {
  const Estimate estimate = cost.estimate();
  const std::optional<Estimate> ratio = ratio_of(cost, table, costs);
  nlohmann::json cell = {
      {"name", trim(cost.row() + " " + cost.mapping + " " + cost.core_kind)},
      {"full_name", table.scenarios.size() == 1 ? cost.row() : cost.name},
      {"rank", &cost - costs.rows.data()},
      {"ns", estimate.value},
      {"low", estimate.low},
      {"high", estimate.high},
      {"text", format_cost(estimate.value)},
      {"margin", cost.is_nothing() ? "" : "±" + format_margin(estimate)},
      {"interval", format_interval(estimate)},
      {"ratio", ratio ? format_cost(ratio->value) : ""},
      {"ratio_margin", ratio && ratio->margin() > 0 ? "±" + format_margin(*ratio) : ""},
      {"is_nothing", cost.is_nothing()}};
  if (cost.fairness == 0) return cell;
  cell["throughput"] = estimate_json(cost.throughput());
  cell["fairness"] = cost.fairness;
  return cell;
}

std::string kind_of(const CostTable& table) {
  const auto is_step = [](const std::string& scenario) {
    const std::string number = scenario.substr(scenario.rfind('-') + 1);
    return number != scenario && is_number(number) && number[0] != '0';
  };
  const bool is_curves =
      table.scenarios.size() > 1 && std::ranges::all_of(table.scenarios, is_step);
  return is_curves ? "curves" : "grid";
}

nlohmann::json cost_grid_of(const CostTable& table, const Costs& costs) {
  const auto& [title, rows, scenarios] = table;
  const std::string kind = kind_of(table);
  std::vector<Place> places;
  for (const Cost* cost : rows) places.push_back({cost->row(), cost->scenario(), cost});
  if (table.has_ratios()) places = by_order(rows);

  Strings columns;
  std::map<std::string, std::map<std::string, nlohmann::json>> cells;
  std::map<std::string, const Cost*> firsts;
  nlohmann::json list = nlohmann::json::array();
  Strings free;
  for (const auto& [row, column, cost] : places) {
    nlohmann::json cell = cell_of(*cost, table, costs);
    if (!column.empty() && cells[row].emplace(column, cell).second) {
      if (!contains(columns, column)) columns.push_back(column);
      if (!firsts.contains(row) || cost < firsts[row]) firsts[row] = cost;
    } else if (cost->is_nothing()) {
      free.push_back(cell["name"]);
    } else {
      list.push_back(std::move(cell));
    }
  }
  Strings labels;
  for (const auto& [label, cost] : firsts) labels.push_back(label);
  std::ranges::stable_sort(labels, {}, [&](const std::string& label) { return firsts[label]; });
  if (kind != "grid") std::ranges::sort(columns, natural_less);
  nlohmann::json lines = nlohmann::json::array();
  for (const std::string& label : labels) {
    nlohmann::json& line = lines.emplace_back(nlohmann::json{{"label", label}});
    for (const std::string& column : columns) line["cells"].push_back(cells[label][column]);
  }
  return {
      {"title", title},
      {"kind", kind},
      {"columns", columns},
      {"rows", lines},
      {"list", list},
      {"remarks", remarks_on(table)},
      {"ratio_meaning", std::string("× is the ratio ") + kRatioMeaning},
      {"free",
       free.empty() ? "" : "These cost nothing that can be measured: " + join(free, ", ") + "."}};
}

}  // namespace

nlohmann::json cost_grids(const Costs& costs) {
  nlohmann::json grids = nlohmann::json::array();
  for (const CostTable& table : tables_of(costs))
    grids.push_back(table.is_of_pairs() ? cost_map_of(table, costs) : cost_grid_of(table, costs));
  return grids;
}

}  // namespace fenceline
