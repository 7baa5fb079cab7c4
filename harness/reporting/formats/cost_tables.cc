#include "reporting/formats/cost_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "base/quantity.h"
#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

std::string cost_cell(const Cost& cost, const Style& style) {
  return cost.is_nothing() ? format_cost(cost.median()) : format_estimate(cost.estimate(), style);
}

std::string detailed_table(const CostTable& table, const Costs& costs, const Style& style) {
  const std::string sign = style.unicode ? "±" : "+-";
  std::vector<Strings> lines = {{"", "", "ns", sign, "cycles", "ratio", sign, ""}};
  std::string previous;
  for (const Cost* cost : table.rows) {
    const std::string operation = cost->operation();
    const std::optional<Estimate> ratio = ratio_of(*cost, table, costs);
    const std::string& code = cost->instructions;
    if (!code.empty()) lines[0].back() = "instructions";
    lines.push_back({std::exchange(previous, operation) == operation ? "" : operation,
                     cost->row().substr(std::min(operation.size() + 1, cost->row().size())),
                     format_cost(cost->median()),
                     cost->is_nothing() ? "" : format_margin(cost->estimate()),
                     format_cost(cost->cycles), ratio ? format_cost(ratio->value) : "-",
                     ratio && ratio->margin() > 0 ? format_margin(*ratio) : "",
                     code.empty() ? "" : style.faint(code)});
  }
  return aligned(lines, "llrrrrrt", style.width);
}

// Operations down, scenarios across.
std::string grid_table(const CostTable& table, const std::string& unit, size_t width,
                       const std::function<std::string(const Cost&)>& cell_of) {
  const Strings& scenarios = table.scenarios;
  Strings names;
  std::map<std::string, std::string> cells;
  for (const Cost* cost : table.rows) {
    if (!contains(names, cost->row())) names.push_back(cost->row());
    cells[cost->name] = cell_of(*cost);
  }
  constexpr size_t kMostColumns = 8;
  const bool is_turned = scenarios.size() > kMostColumns && scenarios.size() > names.size();
  const Strings& across = is_turned ? names : scenarios;
  std::vector<Strings> lines = {{unit}};
  lines[0].insert(lines[0].end(), across.begin(), across.end());
  for (const std::string& down : is_turned ? scenarios : names) {
    Strings& line = lines.emplace_back(Strings{down});
    for (const std::string& column : across) {
      line.push_back(cells[is_turned ? column + "/" + down : down + "/" + column]);
    }
  }
  return aligned(lines, "lr", width);
}

std::string grid_tables(const CostTable& table, const Style& style) {
  std::string text = grid_table(table, "ns", style.width,
                                [&](const Cost& cost) { return cost_cell(cost, style); });
  if (table.rows[0]->fairness == 0) return text;
  return text +
         grid_table(table, "M operations/s in all", style.width,
                    [&](const Cost& cost) {
                      return cost.fairness > 0 ? format_estimate(cost.throughput(), style) : "";
                    }) +
         grid_table(table, "fairness, where 1 is equal", style.width, [](const Cost& cost) {
           return cost.fairness > 0 ? format_cost(cost.fairness) : "";
         });
}

// A triangle of the CPUs or, on a large machine, of their groups.
std::string pair_table(const CostTable& table, const Costs& costs, const Style& style) {
  constexpr size_t kMostPairs = 120;
  const bool is_large = table.rows.size() > kMostPairs;
  std::vector<std::vector<int>> groups;
  for (const std::vector<int>& group : table.cpu_groups(costs)) {
    if (is_large) groups.push_back(group);
    for (size_t i = 0; !is_large && i < group.size(); ++i) groups.push_back({group[i]});
  }
  std::map<int, size_t> places;
  for (size_t i = 0; i < groups.size(); ++i) {
    for (const int cpu : groups[i]) places[cpu] = i;
  }
  std::map<std::pair<size_t, size_t>, std::vector<const Cost*>> cells;
  for (const Cost* cost : table.rows)
    cells[std::minmax(places[cost->cpus[0]], places[cost->cpus[1]])].push_back(cost);
  const size_t skipped = is_large ? 0 : 1;  // one CPU is no pair
  std::vector<Strings> lines = {{"ns"}};
  for (size_t down = skipped; down < groups.size(); ++down) {
    lines[0].push_back(std::to_string(groups[down - skipped][0]) + (is_large ? "..." : ""));
    Strings& line =
        lines.emplace_back(Strings{(is_large ? "CPUs " : "CPU ") + format_cpu_list(groups[down])});
    for (size_t across = 0; across + skipped <= down; ++across) {
      std::vector<const Cost*>& pairs = cells[{across, down}];
      std::ranges::sort(pairs, {}, &Cost::median);
      line.push_back(pairs.empty() ? "" : cost_cell(*pairs[pairs.size() / 2], style));
    }
  }
  std::string text = aligned(lines, "lr", style.width);
  if (!is_large) return text;
  const auto [fastest, slowest] = std::ranges::minmax(table.rows, {}, &Cost::median);
  const auto pair_text = [&](const Cost* cost) {
    return fmt::format("CPUs {} and {}, at {}", cost->cpus[0], cost->cpus[1],
                       cost_cell(*cost, style));
  };
  return text +
         paragraph(
             fmt::format(
                 "Each cell is its median pair. Of all {}, the fastest is {}, and the slowest {}.",
                 group_digits(table.rows.size()), pair_text(fastest), pair_text(slowest)),
             2, style.width);
}

}  // namespace

std::string format_cost(double value) {
  if (value < 9.995) return fmt::format("{:.2f}", value);
  return fmt::format("{:.{}f}", value, value < 99.95 ? 1 : 0);
}

std::string format_margin(const Estimate& estimate) {
  return fmt::format("{:.0f}%", std::ceil(100 * estimate.margin() - 1e-6));
}

std::string format_estimate(const Estimate& estimate, const Style& style) {
  return format_cost(estimate.value) + (style.unicode ? " ±" : " +-") + format_margin(estimate);
}

std::string format_interval(const Estimate& estimate) {
  return format_cost(estimate.low) + " to " + format_cost(estimate.high);
}

Strings remarks_on(const CostTable& table) {
  constexpr size_t kMostRemarks = 4;
  Strings remarks;
  size_t count = 0;
  for (const Cost* cost : table.rows) {
    if (cost->modes.empty() || ++count > kMostRemarks) continue;
    Strings modes;
    for (const Mode& mode : cost->modes)
      modes.push_back(fmt::format("{} ns in {:.0f}%", format_cost(mode.value), 100 * mode.share));
    remarks.push_back(cost->name + " has two modes: " + join(modes, " and ") + " of the slices.");
  }
  if (count > kMostRemarks)
    remarks.push_back(fmt::format("So do {} more; the JSON has them.", count - kMostRemarks));
  return remarks;
}

std::string refusals_of(const Costs& costs) {
  constexpr size_t kMostNames = 8;
  if (costs.refused.empty()) return "";
  Strings names = costs.refused;
  if (names.size() > kMostNames) {
    names.resize(kMostNames);
    names.push_back(fmt::format("and {} more", costs.refused.size() - kMostNames));
  }
  return "Refused as too noisy, since a thread kept losing its CPU: " + join(names, ", ") + ".";
}

std::string provenance_of(const Results& results) {
  const runtime::Host& machine = results.machine;
  const Costs& costs = results.costs;
  Strings facts = {machine.cpu + (machine.is_virtual ? ", virtual" : "")};
  const auto add = [&](const std::string& label, const std::string& value) {
    if (!value.empty() && !contains(facts, label + value)) facts.push_back(label + value);
  };
  add("microcode ", machine.microcode);
  add("", machine.kernel);
  add("", machine.governor.empty() ? "no governor" : "governor " + machine.governor);
  for (const Cost& cost : costs.rows)
    add("", cost.compiler.empty() ? costs.compiler : cost.compiler);
  add("Fenceline ", costs.version);
  add("command: ", costs.command);
  return join(facts, "; ");
}

std::string cost_method(const Costs& costs) {
  uint64_t slices = 0;
  uint64_t left_out = 0;
  for (const Cost& cost : costs.rows) {
    slices += cost.slices;
    left_out += cost.slices_left_out;
  }
  const std::string sifting =
      slices == 0 ? ""
                  : fmt::format(
                        "Of {} timed slices, {} were left out: a thread lost its CPU, shared "
                        "its core, or started late. ",
                        group_digits(slices), group_digits(left_out));
  return fmt::format(
      "Each figure is the median for one operation, and the percentage is the larger side of its "
      "95% "
      "interval. {}Cycles are {}. A ratio is {}",
      sifting, costs.cycle_counter, kRatioMeaning);
}

std::string cost_tables(const Costs& costs, const Style& style) {
  std::string text;
  for (const CostTable& table : tables_of(costs)) {
    const bool has_one =
        table.scenarios.size() == 1 && !table.scenarios[0].empty() && table.has_ratios();
    text += style.bold(table.title) + (has_one ? " (" + table.scenarios[0] + ")" : "") + "\n";
    if (table.is_of_pairs()) {
      text += pair_table(table, costs, style);
    } else {
      text += table.has_ratios() ? detailed_table(table, costs, style) : grid_tables(table, style);
    }
    for (const std::string& remark : remarks_on(table)) text += paragraph(remark, 2, style.width);
    text += "\n";
  }
  if (!costs.rows.empty()) text += wrapped(cost_method(costs), style.width);
  if (!costs.refused.empty()) text += style.alarm(wrapped(refusals_of(costs), style.width));
  for (const std::string& warning : costs.warnings)
    text += style.notable(wrapped("Warning: " + warning, style.width));
  return text;
}

}  // namespace fenceline
