#include "reporting/formats/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/json.h"
#include "base/quantity.h"
#include "frontend/text/encoding.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/json.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

// What a state is made of, without the values and in no order.
std::set<std::string> labels_of(const TestResult& result) {
  std::set<std::string> labels;
  for (const std::string& part : words(result.report.tally.states[0].state))
    labels.insert(split(part, '=')[0]);
  return labels;
}

std::set<Strings> states_of(const TestResult& result) {
  std::set<Strings> states;
  for (const runtime::StateCount& row : result.report.tally.states) {
    Strings parts = words(row.state);
    std::sort(parts.begin(), parts.end());
    states.insert(parts);
  }
  return states;
}

double rate_of(const TestResult& result) {
  return static_cast<double>(result.report.tally.positive) / static_cast<double>(result.counted());
}

std::string cell_text(const TestResult* result, const Style& style) {
  if (result == nullptr) return term_of(Standing::kNotRun).words;
  const std::string text = standing_text(*result) + (result->report.oversubscribed ? " ~" : "");
  return standing_of(*result) == Standing::kViolated ? style.alarm(text) : text;
}

// Lines up items by their keys; a key's second item in a column goes in that key's second row.
template <typename Item, typename Key>
std::vector<std::pair<std::string, std::vector<const Item*>>> by_key(
    const std::vector<const std::vector<Item>*>& columns, const Key& key) {
  std::vector<std::pair<std::string, std::vector<const Item*>>> rows;
  std::map<std::pair<std::string, int>, size_t> places;
  for (size_t column = 0; column < columns.size(); ++column) {
    std::map<std::string, int> uses;
    for (const Item& item : *columns[column]) {
      const std::string name = key(item);
      const auto [place, is_new] = places.try_emplace({name, uses[name]++}, rows.size());
      if (is_new) rows.emplace_back(name, columns.size());
      rows[place->second].second[column] = &item;
    }
  }
  return rows;
}

// Ends with the ratio to the first machine's, unless either is noise. Sets `differs` if that is far
// from 1.
std::string cost_cell(const Cost* cost, const Cost* first, bool& differs) {
  constexpr double kNotable = 1.25;
  if (cost == nullptr) return "-";
  std::string text = format_cost(cost->median());
  if (cost != first && first != nullptr) {
    const double ratio = cost->median() / first->median();
    const bool has_ratio = !cost->is_noise() && !first->is_noise();
    if (has_ratio) text += " (x" + format_cost(ratio) + ")";
    differs = differs || cost->is_nothing() != first->is_nothing() ||
              (has_ratio && std::max(ratio, 1 / ratio) > kNotable);
  }
  if (!cost->core_kind.empty()) text += " on CPUs " + format_cpu_list(cost->cpus);
  return cost->mapping.empty() ? text : text + " " + cost->mapping;
}

std::string cost_comparison(const std::vector<Column>& columns, const Style& style,
                            bool shows_all) {
  std::vector<const std::vector<Cost>*> costs;
  std::vector<Strings> lines = {{"ns"}};
  for (const Column& column : columns) {
    if (column.results.costs.rows.empty()) continue;
    costs.push_back(&column.results.costs.rows);
    lines[0].push_back(column.label);
  }
  const auto rows = by_key(costs, [](const Cost& cost) { return cost.name; });
  for (const auto& [name, row] : rows) {
    Strings line = {name};
    bool differs = false;
    for (const Cost* cost : row) line.push_back(cost_cell(cost, row[0], differs));
    if (differs || shows_all || rows.size() <= kFewTests) lines.push_back(std::move(line));
  }
  std::string text = lines.size() > 1 ? "\n" + aligned(lines, "lr", style.width) : "";
  if (const size_t hidden = rows.size() + 1 - lines.size(); hidden > 0)
    text += fmt::format(
        "\n{} costs are within a quarter of each other, or on one machine only; -v lists them.\n",
        hidden);
  return text;
}

// The number of tests of each standing on each machine.
std::string standing_table(const std::vector<Column>& columns, const Style& style) {
  std::vector<Strings> lines = {{"tests"}};
  for (const Term& term : kStandings) lines.push_back({term.words});
  std::string covered;
  for (const auto& [label, results] : columns) {
    lines[0].push_back(label);
    const Summary summary = summary_of(results.tests);
    if (!summary.coverage.empty()) covered += wrapped(label + ": " + summary.coverage, style.width);
    for (size_t i = 0; i < kStandings.size(); ++i)
      lines[i + 1].push_back(std::to_string(summary.counts.at(i)));
  }
  std::erase_if(lines, [&](const Strings& line) {
    return line[0] != kStandings[0].words &&
           std::count(line.begin() + 1, line.end(), "0") + 1 == std::ssize(line);
  });
  return aligned(lines, "lr", style.width) + covered;
}

}  // namespace

std::string ComparedTest::difference(const std::vector<Column>& columns) const {
  std::vector<const TestResult*> ran;
  Strings seen_on;
  for (size_t i = 0; i < results.size(); ++i) {
    if (results[i] == nullptr || results[i]->report.tally.states.empty()) continue;
    ran.push_back(results[i]);
    if (results[i]->report.tally.positive > 0) seen_on.push_back(columns[i].label);
  }
  if (ran.size() < 2) return "";
  Strings notes;
  const auto any_other = [&](const auto& differs) {
    return std::any_of(ran.begin() + 1, ran.end(), differs);
  };
  if (any_other([&](const TestResult* other) {
        return other->arch == ran[0]->arch && !other->text.empty() && !ran[0]->text.empty() &&
               other->code != ran[0]->code;
      })) {
    notes.emplace_back("not the same code");
  }
  const auto [least, most] = std::minmax_element(
      ran.begin(), ran.end(), [](auto* a, auto* b) { return rate_of(*a) < rate_of(*b); });
  if (!seen_on.empty() && seen_on.size() < ran.size()) {
    notes.push_back("only on " + join(seen_on, ", "));
  } else if (!seen_on.empty() && rate_of(**most) >= 10 * rate_of(**least)) {
    notes.push_back("rates differ x" + format_cost(rate_of(**most) / rate_of(**least)));
  } else if (any_other([&](const TestResult* other) {
               return labels_of(*other) == labels_of(*ran[0]) &&
                      states_of(*other) != states_of(*ran[0]);
             })) {
    notes.emplace_back("other states");
  }
  return join(notes, "; ");
}

std::vector<ComparedTest> line_up(const std::vector<Column>& columns) {
  std::vector<const std::vector<TestResult>*> tests;
  for (const Column& column : columns) tests.push_back(&column.results.tests);
  std::vector<ComparedTest> rows;
  for (auto& [title, results] : by_key(tests, std::mem_fn(&TestResult::title)))
    rows.push_back({title, std::move(results)});
  std::stable_sort(rows.begin(), rows.end(), [](const ComparedTest& a, const ComparedTest& b) {
    return natural_less(a.title, b.title);
  });
  return rows;
}

std::string machine_text(const Results& results) {
  const runtime::Host& machine = results.machine;
  Strings kinds;
  bool is_real = results.tests.empty();
  for (const TestResult& result : results.tests) {
    if (result.status == Status::kSkipped) continue;
    const std::string kind = trim(result.arch + " " + result.venue());
    if (!kind.empty() && !contains(kinds, kind)) kinds.push_back(kind);
    is_real = is_real || !result.simulated;
  }
  if (kinds.empty() && !machine.arch.empty()) kinds = {machine.arch};
  std::string text = kinds.empty() ? machine.cpu : join(kinds, " and ") + " on " + machine.cpu;
  if (machine.cpus > 0)
    text +=
        fmt::format(", {} {}CPU{}", machine.cpus, machine.is_virtual && is_real ? "virtual " : "",
                    machine.cpus == 1 ? "" : "s");
  return text;
}

std::string comparison_text(const std::vector<Column>& columns, const Style& style,
                            bool shows_all) {
  std::vector<Strings> machines;
  std::vector<Strings> lines = {{"the outcome is"}};
  for (const auto& [label, results] : columns) {
    const std::string& kernel = results.machine.kernel;
    machines.push_back({style.bold(label), machine_text(results) +
                                               (kernel.starts_with("Linux") ? "; " + kernel : "")});
    lines[0].push_back(label);
  }
  lines[0].emplace_back();
  const std::vector<ComparedTest> tests = line_up(columns);
  size_t differing = 0;
  bool is_crowded = false;
  for (const ComparedTest& test : tests) {
    const std::string difference = test.difference(columns);
    differing += difference.empty() ? 0 : 1;
    const auto is_bad = [](const TestResult* each) {
      return each != nullptr && standing_of(*each) <= Standing::kError;
    };
    const bool needs_attention = !difference.empty() || std::ranges::any_of(test.results, is_bad);
    if (!needs_attention && !shows_all && tests.size() > kFewTests) continue;
    Strings& line = lines.emplace_back(Strings{test.title});
    for (const TestResult* result : test.results) {
      line.push_back(cell_text(result, style));
      is_crowded = is_crowded || (result != nullptr && result->report.oversubscribed);
    }
    if (!difference.empty()) line.push_back(style.notable(difference));
  }
  std::string text = aligned(machines, "l", style.width);
  if (lines.size() > 1)
    text += "\n" + aligned(lines, "l" + std::string(columns.size(), 'r') + "l", style.width);
  if (is_crowded) text += "  ~ The threads outnumbered the CPUs.\n";
  if (tests.size() > kFewTests) text += "\n" + standing_table(columns, style);
  if (!tests.empty()) text += "\n";
  if (!tests.empty() && columns.size() > 1)
    text += fmt::format("{} of {} tests differ.\n", group_digits(differing),
                        group_digits(tests.size()));
  if (const size_t hidden = tests.size() + 1 - lines.size(); hidden > 0)
    text += fmt::format("The {}{} tests need no attention; -v lists them.\n",
                        lines.size() > 1 ? "other " : "", group_digits(hidden));
  return text + cost_comparison(columns, style, shows_all || columns.size() == 1);
}

std::string comparison_json(const std::vector<Column>& columns) {
  Strings runs;
  for (const auto& [label, results] : columns) {
    runs.push_back("{" + runtime::json_member("label", runtime::json_string(label)) + "," +
                   json_text(results, Layout::kCompact).substr(1));
  }
  Strings rows;
  for (const ComparedTest& test : line_up(columns)) {
    Strings indices;
    for (size_t i = 0; i < columns.size(); ++i) {
      indices.push_back(test.results[i] == nullptr
                            ? "null"
                            : std::to_string(test.results[i] - columns[i].results.tests.data()));
    }
    rows.push_back(fmt::format(
        R"({{"title": {}, "difference": {}, "indices": [{}]}})", runtime::json_string(test.title),
        runtime::json_string(test.difference(columns)), join(indices, ", ")));
  }
  return valid_utf8(fmt::format("{{\"schema\": {}, \"columns\": [{}],\n\"rows\": [{}]}}\n",
                                runtime::kSchema, join(runs, ","), join(rows, ",\n")));
}

}  // namespace fenceline
