#include "reporting/results/scenario_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.h"

namespace fenceline {
namespace {

// The same operations over and over, without their values.
std::string repeats_text(const Invocations& calls, const Structure& structure) {
  Strings parts;
  const auto name_at = [&](size_t i) { return structure.operations[calls[i].operation].name; };
  for (size_t at = 0; at < calls.size();) {
    const size_t period = at + 1 < calls.size() && name_at(at) != name_at(at + 1) ? 2 : 1;
    size_t end = at + period;
    while (end < calls.size() && name_at(end) == name_at(end - period)) ++end;
    const size_t times = (end - at) / period;
    const std::string unit = period == 1 ? name_at(at) : name_at(at) + ", " + name_at(at + 1);
    parts.push_back(
        times == 1 ? unit : fmt::format("{} x {}", times, period == 1 ? unit : "(" + unit + ")"));
    at += times * period;
  }
  return join(parts, ", ");
}

// By recorded call.
Strings result_cells(const ScenarioFailure& failure, const Structure& structure) {
  Strings cells;
  for (const Invocation& call : failure.scenario.recorded()) {
    const Strings& registers = structure.operations[call.operation].registers;
    const size_t first = cells.size() * structure.history_stride() + 1;
    std::string& cell = cells.emplace_back(structure.spell(call));
    for (size_t k = 0; !failure.history.empty() && k < registers.size(); ++k)
      cell +=
          fmt::format("{} {}={}", k == 0 ? " ->" : "", registers[k], failure.history[first + k]);
  }
  return cells;
}

}  // namespace

std::string extent_of(const ScenarioCoverage& coverage) {
  if (coverage.most_calls == 0) return "no size of scenario";
  Strings sizes;
  for (const auto& [threads, calls] : coverage.sizes)
    sizes.push_back(fmt::format("{} threads and {} each", threads, counted(calls, "call")));
  return "every scenario of up to " + join(sizes, ", or ") +
         (coverage.is_all ? ""
                          : fmt::format(", that has at most {} calls in all", coverage.most_calls));
}

std::string starts_of(const ScenarioCoverage& coverage, const Structure& structure) {
  Strings starts;
  Strings long_starts;
  for (const Invocations& start : coverage.starts) {
    const bool is_limited = start.size() > ScenarioCoverage::kLongStart &&
                            coverage.most_calls > ScenarioCoverage::kCallsFromLongStart;
    if (!start.empty())
      (is_limited ? long_starts : starts).push_back("[" + repeats_text(start, structure) + "]");
  }
  std::string text = "They start from a new state" +
                     (starts.empty() ? "" : ", and after each of " + join(starts, ", ")) + ".";
  if (!long_starts.empty())
    text += fmt::format(" Those of at most {} calls also start after each of {}.",
                        ScenarioCoverage::kCallsFromLongStart, join(long_starts, ", "));
  if (coverage.left_out > 0)
    text += fmt::format(" Another {} are left out, since a call in them may rightly wait for ever.",
                        group_digits(coverage.left_out));
  return text;
}

std::string calls_text(const Invocations& calls, const Structure& structure) {
  constexpr size_t kMostSpelt = 6;
  if (calls.size() > kMostSpelt) return repeats_text(calls, structure);
  Strings parts;
  for (const Invocation& call : calls) parts.push_back(structure.spell(call));
  return join(parts, ", ");
}

std::string scenario_line(const Scenario& scenario, const Structure& structure,
                          const History& history, const std::string& blank) {
  size_t first = 1;
  const auto with_results = [&](const Invocations& calls) {
    Strings parts;
    for (const Invocation& call : calls) {
      std::string& text = parts.emplace_back(structure.spell(call));
      const size_t count = history.empty() && blank.empty()
                               ? 0
                               : structure.operations[call.operation].registers.size();
      for (size_t k = 0; k < count; ++k)
        text +=
            (k == 0 ? "=" : ",") + (history.empty() ? blank : std::to_string(history[first + k]));
      first += structure.history_stride();
    }
    return join(parts, ", ");
  };
  Strings threads;
  for (const Invocations& calls : scenario.threads) threads.push_back(with_results(calls));
  Strings stages = {calls_text(scenario.before, structure), join(threads, " | "),
                    with_results(scenario.after)};
  std::erase(stages, "");
  return join(stages, "; then ");
}

std::vector<Strings> racing_rows(const ScenarioFailure& failure, const Structure& structure) {
  const Strings cells = result_cells(failure, structure);
  const std::vector<Invocations>& threads = failure.scenario.threads;
  std::vector<Strings> rows = {structure.names_of(failure.scenario)};
  size_t next = 0;
  for (size_t t = 0; t < threads.size(); ++t) {
    if (rows[0][t].empty()) rows[0][t] = fmt::format("thread {}", t);
    rows.resize(std::max(rows.size(), threads[t].size() + 1), Strings(threads.size()));
    for (size_t i = 0; i < threads[t].size(); ++i) rows[i + 1][t] = cells[next++];
  }
  return rows;
}

Strings ending_cells(const ScenarioFailure& failure, const Structure& structure) {
  const Strings cells = result_cells(failure, structure);
  return {cells.end() - std::ssize(failure.scenario.after), cells.end()};
}

std::string excuse_of(const ScenarioFailure& failure, const Structure& structure) {
  if (failure.is_only_out_of_order)
    return "If the structure promises no order among its values, say so with any_order: true";
  if (!failure.excuse) return "";
  const Structure::Operation& operation = structure.operations[*failure.excuse];
  return fmt::format("If {0} may give {1}=0 at any time, say so with may_fail: {{{0}: {1}=0}}",
                     operation.name, operation.registers[0]);
}

}  // namespace fenceline
