#include "reporting/formats/structure_text.h"

#include <fmt/format.h>

#include "base/quantity.h"
#include "reporting/formats/source_verdict_text.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"
#include "reporting/results/source_text.h"

namespace fenceline {
namespace {

std::string judge_of(const Checked& checked) {
  return "Under " + checked.model +
         (checked.arch ? ", in the " + name_of(checked.arch) + " code" : "");
}

std::string failure_text(const Checked& checked, bool explains, const Style& style) {
  const Structure& structure = *checked.structure->code.structure;
  const ScenarioFailure& failure = *checked.structure->failure;
  std::string text = style.alarm(paragraph(
      fmt::format("{}, this scenario FAILS{}:", judge_of(checked),
                  failure.needs_threads ? "" : ", even with its calls made on one thread"),
      2, style.width));
  text += "\n" + scenario_table(failure, structure, style) + "\n";
  if (failure.breaks_only_happens_before)
    text += paragraph("Only an order that goes against happens-before gives those results.", 2,
                      style.width);
  if (checked.details) {
    text += source_findings_text(checked, explains, style);
  } else {
    text += explanation_text(checked.explanation, checked.model, checked.thread_names);
    for (const Finding& finding :
         checked.explanation.empty() ? checked.findings : std::vector<Finding>{})
      text += paragraph(describe(finding) + ".", 2, style.width);
  }
  if (const std::string excuse = excuse_of(failure, structure); !excuse.empty())
    text += paragraph(excuse, 2, style.width);
  if (!checked.saved.empty())
    text += "  It is saved as an ordinary test in " + checked.saved + "\n";
  return text;
}

std::string coverage_text(const Checked& checked, const Style& style) {
  const ScenarioCoverage& coverage = checked.structure->coverage;
  const std::string extent = fmt::format("{}. That is {}, with {}", extent_of(coverage),
                                         counted(coverage.scenarios, "scenario"),
                                         counted(coverage.executions, "execution"));
  std::string text;
  if (checked.is_complete) {
    text =
        paragraph(fmt::format("{}: no finding in {}.", judge_of(checked), extent), 2, style.width);
  } else {
    text = style.notable(
        paragraph(fmt::format("{}: no finding so far, but the search is INCOMPLETE, because {}.",
                              judge_of(checked), describe(*checked.reason)),
                  2, style.width));
    if (coverage.scenarios == 0) return text;
    text += paragraph("It covered " + extent + ".", 2, style.width);
  }
  text += paragraph(starts_of(coverage, *checked.structure->code.structure), 2, style.width);
  if (checked.is_complete && !coverage.is_all)
    text += paragraph("Larger ones would take longer; raise --time-limit to explore them.", 2,
                      style.width);
  for (const std::string& assumption :
       checked.details ? assumptions_of(*checked.details) : Strings{})
    text += paragraph(assumption, 2, style.width);
  return text;
}

}  // namespace

std::string scenario_table(const ScenarioFailure& failure, const Structure& structure,
                           const Style& style) {
  constexpr size_t kLabelWidth = 11;
  std::string text;
  const auto add = [&](const char* label, const std::string& lines) {
    for (const std::string& line : split(lines, '\n')) {
      if (!line.empty()) text += fmt::format("    {:<7}{}\n", std::exchange(label, ""), line);
    }
  };
  const size_t width = std::max<size_t>(style.width, 40) - kLabelWidth;
  add("first", wrapped(calls_text(failure.scenario.before, structure), width));
  std::vector<Strings> rows = racing_rows(failure, structure);
  for (Strings& row : rows) {
    for (size_t t = 1; t < row.size(); ++t) row[t].insert(0, "| ");
  }
  Strings lines = split(aligned(rows, "l", width + 2), '\n');
  for (std::string& line : lines) remove_prefix(line, "  ");
  add(failure.scenario.before.empty() ? "" : "then", join(lines, "\n"));
  add("last", join(ending_cells(failure, structure), "\n"));
  return text;
}

std::string structure_text(const Checked& checked, bool explains, const Style& style) {
  const std::string locks =
      !checked.structure->has_paired_locks
          ? ""
          : paragraph(
                "It behaves as a lock, so each call that takes it is followed by a use of "
                "guarded_data, and by the call that releases it.",
                2, style.width);
  return locks + (checked.structure->failure ? failure_text(checked, explains, style)
                                             : coverage_text(checked, style));
}

}  // namespace fenceline
