#include "reporting/formats/source_verdict_text.h"

#include <fmt/format.h>

#include "base/quantity.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/source_text.h"

namespace fenceline {
namespace {

std::string execution_table(const ExecutionText& execution, const Style& style) {
  std::string text;
  if (!execution.rows.empty()) {
    text = execution.left_out == 0 ? "    The execution:\n"
                                   : fmt::format("    The execution, after {}:\n",
                                                 counted(execution.left_out, "earlier event"));
    for (const std::string& line :
         split(aligned(execution.rows, "rl", std::max<size_t>(style.width, 40) - 6), '\n'))
      text += line.empty() ? "" : "      " + line + "\n";
  }
  for (const std::string& block : execution.blocks) text += paragraph(block, 4, style.width);
  return text;
}

}  // namespace

std::string source_findings_text(const Checked& checked, bool explains, const Style& style) {
  constexpr size_t kUsualEvents = 24;
  std::string text;
  for (const SourceReport& report : checked.details->reports) {
    const size_t events = explains ? report.execution.size() : text.empty() ? kUsualEvents : 0;
    const ReportText words = report_text(report, checked.thread_names, checked.file);
    text += style.alarm(paragraph(words.title, 2, style.width));
    for (const std::string& line : words.parties) text += "    " + line + "\n";
    if (!words.cause.empty()) text += paragraph(words.cause, 4, style.width);
    text += execution_table(execution_text(report, checked.thread_names, events), style);
  }
  return text;
}

std::string source_coverage_text(const Checked& checked, const Style& style) {
  const SourceDetails& details = *checked.details;
  const std::string coverage = coverage_of(details.counts, checked.is_complete);
  const std::string found =
      details.reports.empty() ? "no finding" : counted(details.reports.size(), "finding");
  std::string text;
  if (checked.is_complete) {
    text = paragraph(fmt::format("Under {}: {}. The search is complete, with {}.", checked.model,
                                 found, coverage),
                     2, style.width);
  } else {
    text = style.notable(
        paragraph(fmt::format("Under {}: {} so far, but the search is INCOMPLETE, because {}.",
                              checked.model, found, describe(*checked.reason)),
                  2, style.width));
    if (details.reports.empty() || details.counts.executions > 0)
      text += paragraph("It covered " + coverage + ".", 2, style.width);
  }
  for (const std::string& assumption : assumptions_of(details))
    text += paragraph(assumption, 2, style.width);
  return text;
}

}  // namespace fenceline
