#include "reporting/formats/cost_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

using CostRows = std::vector<const Cost*>;

std::string operation_of(const Cost& cost) { return split(cost.name, '/')[0]; }

// The same operation's raw form, or else its first, or else the table's first. A raw fence is no
// instruction at all, so fences and the machine's own instructions are set against a raw load.
const Cost* baseline(const Cost& cost, const CostRows& rows, const Costs& costs) {
  const std::string operation = operation_of(cost);
  const bool has_no_raw = operation == "fence" || operation == "native";
  const std::string wanted = (has_no_raw ? "load" : operation) + "/raw/" + cost.scenario();
  for (const Cost& each : costs.rows) {
    if (each.name == wanted && each.mapping == cost.mapping && each.core_kind == cost.core_kind)
      return &each;
  }
  CostRows alike = rows;
  std::erase_if(alike, [&](const Cost* each) {
    return operation_of(*each) != operation || each->is_nothing();
  });
  if (alike.size() > 1) return alike[0];
  const auto first = std::find_if_not(rows.begin(), rows.end(), std::mem_fn(&Cost::is_nothing));
  return first == rows.end() ? nullptr : *first;
}

std::string detailed_table(const CostRows& rows, const Costs& costs, const Style& style) {
  std::vector<Strings> lines = {{"", "", "ns", "+/-", "cycles", "ratio", ""}};
  std::string previous;
  for (const Cost* cost : rows) {
    const std::string operation = operation_of(*cost);
    const std::string ratio = ratio_text(*cost, rows, costs);
    const std::string& code = cost->instructions;
    if (!code.empty()) lines[0].back() = "instructions";
    lines.push_back({std::exchange(previous, operation) == operation ? "" : operation,
                     cost->row().substr(std::min(operation.size() + 1, cost->row().size())),
                     format_cost(cost->median()), format_cost(cost->spread()),
                     format_cost(cost->cycles), ratio.empty() ? "-" : ratio,
                     code.empty() ? "" : style.faint(code)});
  }
  return aligned(lines, "llrrrrt", style.width);
}

// Operations down, scenarios across.
std::string grid_table(const CostRows& rows, const Strings& scenarios, size_t width) {
  Strings names;
  std::map<std::string, std::string> cells;
  for (const Cost* cost : rows) {
    if (!contains(names, cost->row())) names.push_back(cost->row());
    cells[cost->name] = format_cost(cost->median());
  }
  constexpr size_t kMostColumns = 8;
  const bool is_turned = scenarios.size() > kMostColumns && scenarios.size() > names.size();
  const Strings& across = is_turned ? names : scenarios;
  std::vector<Strings> lines = {{"ns"}};
  lines[0].insert(lines[0].end(), across.begin(), across.end());
  for (const std::string& down : is_turned ? scenarios : names) {
    Strings& line = lines.emplace_back(Strings{down});
    for (const std::string& column : across) {
      line.push_back(cells[is_turned ? column + "/" + down : down + "/" + column]);
    }
  }
  return aligned(lines, "lr", width);
}

// A triangle, for benchmarks that ran on each pair of CPUs.
std::string pair_table(const CostRows& rows, size_t width) {
  std::map<int, size_t> numbers;
  for (const Cost* cost : rows) {
    for (const int cpu : cost->cpus) numbers[cpu] = 0;
  }
  std::vector<Strings> lines = {{"ns"}};
  for (auto& [cpu, number] : numbers) {
    number = lines.size();
    lines[0].push_back(std::to_string(cpu));
    lines.emplace_back(numbers.size()).at(0) = fmt::format("CPU {}", cpu);
  }
  lines[0].pop_back();
  for (const Cost* cost : rows) {
    const auto [low, high] = std::minmax(numbers[cost->cpus[0]], numbers[cost->cpus[1]]);
    lines[high].at(low) = format_cost(cost->median());
  }
  lines.erase(lines.begin() + 1);
  return aligned(lines, "lr", width);
}

}  // namespace

std::string format_cost(double value) {
  if (value < 9.995) return fmt::format("{:.2f}", value);
  return fmt::format("{:.{}f}", value, value < 99.95 ? 1 : 0);
}

std::string ratio_text(const Cost& cost, const CostRows& rows, const Costs& costs) {
  const Cost* base = baseline(cost, rows, costs);
  return base == nullptr || base->is_noise() || cost.is_noise()
             ? ""
             : format_cost(cost.median() / base->median());
}

std::string cost_method(const Costs& costs) {
  return fmt::format(
      "Each figure is the median for one operation, and +/- is half the interquartile range. "
      "Cycles are {}. A ratio is {}",
      costs.cycle_counter, kRatioMeaning);
}

std::string cost_tables(const Costs& costs, const Style& style) {
  std::string text;
  for (const CostTable& table : costs.tables()) {
    const auto& [title, rows, scenarios] = table;
    const bool is_pairs = table.is_of_pairs();
    const bool has_one = scenarios.size() == 1 && !scenarios[0].empty() && !is_pairs;
    text += style.bold(title) + (has_one ? " (" + scenarios[0] + ")" : "") + "\n";
    if (is_pairs) {
      text += pair_table(rows, style.width) + "\n";
    } else if (scenarios.size() > 1 && !contains(scenarios, "")) {
      text += grid_table(rows, scenarios, style.width) + "\n";
    } else {
      text += detailed_table(rows, costs, style) + "\n";
    }
  }
  text += wrapped(cost_method(costs), style.width);
  for (const std::string& warning : costs.warnings)
    text += style.notable(wrapped("Warning: " + warning, style.width));
  return text;
}

}  // namespace fenceline
