#include "reporting/results/checked_json.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/json.h"
#include "reporting/results/excerpts.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/json.h"
#include "reporting/results/scenario_text.h"
#include "reporting/results/source_text.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

std::string json_list(const Strings& items) { return "[" + join(items, ", ") + "]"; }

std::string json_strings(Strings items) {
  for (std::string& item : items) item = runtime::json_string(item);
  return json_list(items);
}

std::string json_cpus(const std::string& needs, const std::string& lacks) {
  return (needs.empty() ? "" : R"(, "cpu_with": )" + runtime::json_string(needs)) +
         (lacks.empty() ? "" : R"(, "cpu_without": )" + runtime::json_string(lacks));
}

std::vector<Position> places_of(const Finding& finding) {
  std::vector<Position> places = {finding.culprit.where, finding.related};
  for (const EventView& event : finding.events) places.push_back(event.where);
  return places;
}

// What a report needs beside the findings.
std::string problem_members(const Checked& checked) {
  Strings problems = state_violations_of(checked);
  for (const Diagnostic& wrong : mismatches_of(checked)) problems.push_back(wrong.message);
  std::string text;
  if (!problems.empty())
    text = R"(, "problems": )" + json_strings(problems) + R"(, "excerpts": )" +
           excerpts_json(excerpts_at({}, checked.file));
  if (const std::vector<Sketch> sketches = sketches_of(checked); !sketches.empty())
    text += R"(, "execution": )" + json_text(sketches[0]);
  return text;
}

std::string finding_object(const Finding& finding, const Checked& checked) {
  const Culprit& culprit = finding.culprit;
  const std::string part =
      culprit.role == Culprit::Role::kConstructor ? "constructor" : "destructor";
  return fmt::format(
      R"({{"kind": "{}", "message": {}, "thread": {}, "file": {}, "line": {}, "excerpts": {}{}{}}})",
      name_of(finding.kind()), runtime::json_string(describe(finding)), culprit.thread,
      runtime::json_string(culprit.where.file == nullptr ? checked.file : culprit.where.file),
      culprit.where.line, excerpts_json(excerpts_at(places_of(finding), checked.file)),
      culprit.role > Culprit::Role::kThread ? R"(, "in": ")" + part + '"' : "",
      json_cpus(finding.needs, finding.lacks));
}

std::string source_members(const Checked& checked) {
  const ExplorationCounts& counts = checked.details->counts;
  Strings reports;
  for (const SourceReport& report : checked.details->reports) {
    const ReportText words = report_text(report, checked.thread_names, checked.file);
    const ExecutionText execution =
        execution_text(report, checked.thread_names, report.execution.size());
    Strings lines = words.parties;
    lines.insert(lines.begin(), words.title);
    if (!words.cause.empty()) lines.push_back(words.cause);
    for (const Strings& row : execution.rows) lines.push_back(trim(join(row, " ")));
    lines.insert(lines.end(), execution.blocks.begin(), execution.blocks.end());
    reports.push_back(join(lines, "\n"));
  }
  std::string text = fmt::format(
      R"(, "executions": {}, "blocked": {}, "hunted": {}, "assumptions": {})", counts.executions,
      counts.blocked, counts.hunted, json_strings(assumptions_of(*checked.details)));
  if (!checked.is_complete && counts.estimate > 0)
    text += fmt::format(R"(, "estimate": {:.3g})", counts.estimate);
  return reports.empty()
             ? text
             : text + R"(, "explanation": )" + runtime::json_string(join(reports, "\n\n"));
}

// Each call that the history has gets its results, from `first` on.
std::string calls_array(const Invocations& calls, const Structure& structure,
                        const History& history, size_t& first) {
  Strings objects;
  for (const Invocation& call : calls) {
    const Structure::Operation& operation = structure.operations[call.operation];
    Strings results;
    for (size_t k = 0; !history.empty() && k < operation.registers.size(); ++k)
      results.push_back(
          runtime::json_member(operation.registers[k], std::to_string(history[first + 1 + k])));
    first += history.empty() ? 0 : structure.history_stride();
    objects.push_back(fmt::format(R"({{"operation": {}, "value": {}, "results": {}}})",
                                  runtime::json_string(operation.name),
                                  operation.takes_value ? std::to_string(call.value) : "null",
                                  runtime::json_object(results)));
  }
  return json_list(objects);
}

std::string structure_members(const Checked& checked) {
  const auto& [code, coverage, failure, limit, has_paired_locks] = *checked.structure;
  const Structure& structure = *code.structure;
  std::string text =
      fmt::format(R"(, "scenarios": {}, "scenarios_left_out": {}, "most_calls": {}, "covered": {})",
                  coverage.scenarios, coverage.left_out, coverage.most_calls,
                  runtime::json_string(extent_of(coverage)));
  if (!failure) return text;
  size_t first = 0;
  Strings threads;
  for (const Invocations& calls : failure->scenario.threads)
    threads.push_back(calls_array(calls, structure, failure->history, first));
  const std::string after =
      calls_array(failure->scenario.after, structure, failure->history, first);
  return text +
         fmt::format(R"(, "scenario": {{"before": {}, "threads": {}, "after": {}}}, "saved": {})",
                     calls_array(failure->scenario.before, structure, {}, first),
                     json_list(threads), after, runtime::json_string(checked.saved));
}

// Written directly: building a tree of JSON would take longer than the checking does.
std::string checked_object(const Checked& checked) {
  using runtime::json_string;
  Strings states;
  for (const runtime::StateCount& row : checked.states) {
    states.push_back(
        fmt::format(R"({{"state": {}, "positive": {}}})", json_string(row.state), row.positive));
  }
  Strings flags;
  for (const Flag& flag : checked.flags) {
    flags.push_back(fmt::format(R"({{"name": {}, "events": {}}})", json_string(flag.name),
                                json_strings(describe(flag.events))));
  }
  Strings expected;
  for (const Checked::Expected& each : checked.expected) {
    expected.push_back(fmt::format(
        R"({{"model": {}, "of": "{}", "expected": "{}", "found": "{}"}})", json_string(each.model),
        std::array{"condition", "races", "hangs"}.at(static_cast<size_t>(each.of)),
        name_of(each.wanted), each.gap ? "unknown" : name_of(each.found)));
  }
  std::string text = fmt::format(
      R"({{"name": {}, "file": {}, "status": "{}", "arch": "{}", "model": {}, "condition": {}, )"
      R"("observation": "{}", "racy": {}, "bounded": {}, "states": {}, "flags": {}, "expect": {})",
      json_string(checked.name), json_string(checked.file), name_of(checked.status),
      name_of(checked.arch), json_string(checked.model), json_string(checked.condition),
      name_of(checked.observation), checked.is_racy ? runtime::json_bool(*checked.is_racy) : "null",
      checked.is_bounded, json_list(states), json_list(flags), json_list(expected));
  Strings assertions;
  Strings findings;
  for (const Finding& finding : checked.findings) {
    findings.push_back(finding_object(finding, checked));
    if (finding.kind() != Finding::Kind::kAssert) continue;
    const auto& [role, thread, where] = finding.culprit;
    assertions.push_back(
        fmt::format(R"({{"thread": {}, "line": {}{}}})", thread, where.line,
                    where.file == nullptr ? "" : R"(, "file": )" + json_string(where.file)));
  }
  text +=
      fmt::format(R"(, "violable": {}, "failed_asserts": {}, "thread_names": {}, "warnings": {})",
                  checked.is_violable(), json_list(assertions), json_strings(checked.thread_names),
                  json_strings(texts_of(checked.warnings)));
  text += R"(, "hangs": )" + json_strings(describe(checked.hangs()));
  if (checked.of_source) {
    for (const Finding& finding : checked.of_source->findings) {
      const auto is_like = [&](const Finding& other) { return finding.is_like(other); };
      if (std::ranges::none_of(checked.findings, is_like))
        findings.push_back(finding_object(finding, *checked.of_source));
    }
    text += R"(, "source": )" + checked_object(*checked.of_source);
  }
  if (checked.source_beside) text += R"(, "source": )" + checked_object(*checked.source_beside);
  if (checked.executions) text += fmt::format(R"(, "executions": {})", *checked.executions);
  if (checked.details) text += source_members(checked);
  if (checked.structure) text += structure_members(checked);
  text +=
      fmt::format(R"(, "complete": {}, "findings": {})", checked.is_complete, json_list(findings));
  text += json_cpus(checked.needs, checked.lacks) + problem_members(checked);
  if (checked.reason) text += R"(, "reason": )" + json_string(describe(*checked.reason));
  if (checked.has_only_examples) text += R"(, "only_examples": true)";
  if (checked.always_deadlocks) text += R"(, "deadlock": true)";
  for (const auto& [key, value] :
       {std::pair{"message", checked.message.text()},
        {"too_large_for", checked.too_large_for},
        {"compiler", checked.compiler},
        {"assumption", checked.has_strayed ? kStrayingFails : ""},
        {"promise_note", promise_note_of(checked)},
        {"stated", checked.stated ? name_of(checked.stated) : ""},
        {"promise", checked.promise},
        {"explanation",
         explanation_text(checked.explanation, checked.model) +
             (checked.is_of_outcome ? why_allowed_text(checked.explanation, checked.model, {})
                                    : "")},
        {"graphviz", explanation_graphviz(checked.explanation, checked.model, checked.name)}}) {
    if (!value.empty()) text += ", " + runtime::json_member(key, json_string(value));
  }
  return text +
         (checked.promise.empty() ? "}" : ", \"broken\": " + json_strings(checked.broken) + "}");
}

}  // namespace

std::string CheckedJson::start(const runtime::Host& machine) {
  return fmt::format(R"({{"schema": {}, "machine": {}, "tests": [)", runtime::kSchema,
                     runtime::machine_json(machine));
}

std::string CheckedJson::next(const Checked& checked) {
  return (std::exchange(is_first_, false) ? "\n" : ",\n") + checked_object(checked);
}

}  // namespace fenceline
