#include "commands/check/structures.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "codegen/compile/scenario_code.h"
#include "commands/convert/convert.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"

namespace fenceline {
namespace {

// Of the time limit: how long scenarios that need not be explored may go on, and shrinking.
constexpr double kShareForMore = 0.25;
constexpr double kShareForShrinking = 0.25;

// That each register has its result in the history.
std::string condition_of(const ScenarioFailure& failure, const Structure& structure,
                         const Strings& names) {
  std::vector<Invocations> parts = failure.scenario.threads;
  parts.push_back(failure.scenario.after);
  Strings terms;
  size_t first = 1;
  for (size_t part = 0; part < parts.size(); ++part) {
    int next = 0;
    for (const Invocation& call : parts[part]) {
      for (size_t k = 0; k < structure.operations[call.operation].registers.size(); ++k)
        terms.push_back(fmt::format("{}:r{}={}", thread_name(static_cast<int>(part), names), next++,
                                    failure.history[first + k]));
      first += structure.history_stride();
    }
  }
  return join(terms, " /\\ ");
}

void save_failure(const Test& test, const Path& folder, Checked& checked) {
  const NativeCode& code = checked.structure->code;
  const ScenarioFailure& failure = *checked.structure->failure;
  Test saved = test;
  saved.name += checked.arch ? "-failure-" + name_of(checked.arch) : "-failure";
  saved.doc =
      fmt::format("The smallest scenario of {} that fails under {}: {}.", test.name, checked.model,
                  scenario_line(failure.scenario, *code.structure, failure.history));
  saved.kind = std::make_shared<NativeCode>(code_of_scenario(code, failure.scenario));
  saved.threads.assign(saved.native()->threads.size(), {});
  Strings names = code.structure->names_of(failure.scenario);
  if (!names[0].empty()) names.emplace_back("after");
  for (size_t t = 0; t < std::min(names.size(), saved.threads.size()); ++t)
    saved.threads[t].name = names[t];
  // A condition cannot speak of happens-before.
  const bool has_condition = !failure.history.empty() && !failure.breaks_only_happens_before;
  const Path file = folder / (safe_file_name(saved.name) + ".yaml");
  try {
    make_folders(folder);
    write_file(file, native_yaml(saved, folder) +
                         (has_condition
                              ? "forbidden: " + condition_of(failure, *code.structure, names) + "\n"
                              : ""));
    checked.saved = file;
  } catch (const Error& error) {
    checked.warnings.push_back(
        Warning{{}, std::string("its failure was not saved: ") + error.what()}.in(checked.file));
  }
}

// Gives `checked` the findings of a scenario that has been shrunk.
void record_failure(structure::Examined wrong, Checked& checked) {
  const Structure& structure = *checked.structure->code.structure;
  const ScenarioFailure& failure = checked.structure->failure.emplace(std::move(wrong.failure));
  checked.thread_names = failure.needs_threads ? structure.names_of(failure.scenario) : Strings(1);
  checked.thread_names.emplace_back("main");
  checked.findings = std::move(wrong.explored.findings);
  checked.explanation = std::move(wrong.explored.explanation);
  checked.details = std::move(wrong.explored.details);
  checked.reason = {Unknown::Reason::kStoppedAtFinding};
  if (checked.has(Finding::Kind::kRace)) checked.is_racy = true;
  for (Finding& finding : checked.findings) {
    if (finding.kind() != Finding::Kind::kHistory) continue;
    finding.object = scenario_line(failure.scenario, structure, failure.history);
    finding.culprit = {.where =
                           structure.operations[failure.scenario.racing().back().operation].where};
  }
}

}  // namespace

void check_structure(const Test& test, const structure::MakeBackend& make_backend,
                     const Selection& selection, const CheckRequest& request, Checked& checked) {
  const double seconds = selection.time_limit.value_or(structure::kUsualSurveySeconds);
  const auto effort_for = [&](double share) {
    return model::Effort{share * seconds, usable_threads(), selection.unroll};
  };
  StructureReport& report = checked.structure.emplace(StructureReport{*test.native()});
  try {
    structure::Survey survey(test, make_backend, effort_for(1));
    report = {*survey.test().native(), {}, {}, survey.habits().limit, survey.has_paired_locks()};
    checked.compiler = survey.backend().compiler;
    for (const Warning& warning : survey.backend().warnings)
      checked.warnings.push_back(warning.in(checked.file));
    survey.show_progress = [&](int calls, double fraction) {
      if (request.show_scenarios) request.show_scenarios(checked.name, calls, fraction);
    };
    structure::Surveyed surveyed = survey.run(effort_for(1), kShareForMore * seconds);
    report.coverage = std::move(surveyed.coverage);
    if (surveyed.wrong) {
      const model::Effort shrinking = effort_for(kShareForShrinking);
      record_failure(survey.examiner(shrinking).shrink(std::move(*surveyed.wrong)), checked);
      if (!request.failures.empty()) save_failure(test, request.failures, checked);
      return;
    }
    checked.reason = surveyed.gap;
    checked.is_complete = !surveyed.gap;
    checked.is_bounded = surveyed.gap && surveyed.gap->is_loop();
    surveyed.counts.executions = report.coverage.executions;
    if (checked.arch) checked.executions = report.coverage.executions;
    if (!checked.arch) checked.details = {false, surveyed.is_optimised, surveyed.counts};
    if (!checked.arch && checked.is_complete) checked.is_racy = false;
  } catch (const Unknown& unknown) {
    checked.reason = unknown;
  }
  if (!report.limit) return;
  const Structure::Operation& operation =
      report.code.structure->operations[report.limit->operation];
  checked.warnings.push_back(
      Warning{operation.where,
              fmt::format("no scenario has {} calls of {}, but with that many in a row it can {}",
                          report.limit->calls, operation.name, deed_of(report.limit->finding))}
          .in(checked.file));
}

}  // namespace fenceline
