#include "commands/check/logs.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/quantity.h"
#include "commands/check/check.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

// Tools differ in the order of a state's values.
using Values = std::set<std::string>;

Values values_in(const std::string& state, bool wants_only_labels = false) {
  Values values;
  for (const std::string& part : words(state))
    values.insert(wants_only_labels ? split(part, '=')[0] : part);
  return values;
}

using ByName = std::multimap<std::string, Checked>;

ByName checked_by_name(const Selection& tests, const std::string& model) {
  ByName all;
  for (Checked& checked : check_tests(tests, {model}))
    all.emplace(checked.name, std::move(checked));
  return all;
}

// A log names no file, so a state is forbidden only if every test that it could be of forbids it.
// Gives why there are no verdicts, or "".
std::string allowed_states(const TestResult& result, const ByName& all,
                           std::map<Values, runtime::StateCount>& states, std::string& model,
                           std::string& assumption) {
  const Values labels = values_in(result.report.tally.states[0].state, true);
  const auto [first, last] = all.equal_range(result.name);
  for (auto each = first; each != last; ++each) {
    const Checked& checked = each->second;
    if (checked.status != Status::kOk) return checked.message.text();
    if (!checked.arch) return "its test is not assembly; give --arch";
    if (checked.reason) return describe(*checked.reason);
    if (values_in(checked.states[0].state, true) != labels) continue;
    if (checked.has_strayed) assumption = kStrayingFails;
    if (checked.has_only_examples) return "not all its states are known";
    model = checked.model;
    for (const runtime::StateCount& row : checked.states) states.emplace(values_in(row.state), row);
  }
  if (first == last) return "no test has that name";
  return states.empty() ? "its test observes other values" : "";
}

}  // namespace

LogVerdicts judge_logs(std::vector<Column>& columns, const Selection& tests) {
  using enum runtime::Verdict;
  const ByName machine = checked_by_name(tests, "");
  const ByName sequential = checked_by_name(tests, kSequentialModel);
  LogVerdicts verdicts;
  for (Column& column : columns) {
    for (TestResult& result : column.results.tests) {
      if (!result.model.empty() || result.report.tally.states.empty()) continue;
      std::map<Values, runtime::StateCount> allowed;
      std::map<Values, runtime::StateCount> interleaved;
      std::string model;
      std::string assumption;
      const bool knows_weak =
          allowed_states(result, sequential, interleaved, model, assumption).empty();
      result.model_note = allowed_states(result, machine, allowed, model, assumption);
      if (!result.model_note.empty()) {
        verdicts.unjudged.push_back(result.name + ": " + result.model_note);
        continue;
      }
      ++verdicts.judged;
      result.model = model;
      for (auto& [values, row] : allowed)
        row.verdict = interleaved.contains(values) ? kSequential : knows_weak ? kWeak : kUnknown;
      for (runtime::StateCount& row : result.report.tally.states) {
        const auto known = allowed.find(values_in(row.state));
        ++verdicts.states;
        row.verdict = known == allowed.end() ? kForbidden : known->second.verdict;
        if (known != allowed.end()) {
          known->second.state = row.state;
        } else {
          verdicts.findings.push_back(fmt::format(
              "{}: {} forbids {} seen {} times{}", result.name, model, row.state,
              group_digits(row.count), assumption.empty() ? "" : "; assumed: " + assumption));
        }
      }
      for (const auto& [values, row] : allowed) result.allowed.push_back(row);
      for (runtime::Run& run : result.runs) run.report = result.report;
    }
  }
  return verdicts;
}

}  // namespace fenceline
