#include "reporting/formats/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/json.h"
#include "base/quantity.h"
#include "frontend/text/encoding.h"
#include "reporting/formats/cost_comparison.h"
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
  // A title's second test in a column goes in that title's second row.
  std::vector<ComparedTest> rows;
  std::map<std::pair<std::string, int>, size_t> places;
  for (size_t column = 0; column < columns.size(); ++column) {
    std::map<std::string, int> uses;
    for (const TestResult& result : columns[column].results.tests) {
      const std::string title = result.title();
      const auto [place, is_new] = places.try_emplace({title, uses[title]++}, rows.size());
      if (is_new) rows.push_back({title, std::vector<const TestResult*>(columns.size())});
      rows[place->second].results[column] = &result;
    }
  }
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

std::string comparison_json(const std::vector<Column>& columns, const CostVerdict* verdict) {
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
  return valid_utf8(
      fmt::format("{{\"schema\": {}, \"columns\": [{}],\n\"rows\": [{}]{}}}\n", runtime::kSchema,
                  join(runs, ","), join(rows, ",\n"),
                  verdict == nullptr ? "" : ",\n\"fail_above\": " + cost_verdict_json(*verdict)));
}

}  // namespace fenceline
