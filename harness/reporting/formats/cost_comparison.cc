#include "reporting/formats/cost_comparison.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

std::string compared_cell(const Cost& cost, const Style& style) {
  std::string text =
      cost.is_nothing() ? format_cost(cost.median()) : format_estimate(cost.estimate(), style);
  if (!cost.core_kind.empty()) text += " on CPUs " + format_cpu_list(cost.cpus);
  if (cost.node != runtime::kAnyNode) text += " node " + std::to_string(cost.node);
  return cost.mapping.empty() ? text : text + " " + cost.mapping;
}

// Ends with the ratio to the first run's, unless either is noise. Sets `differs` if that is far
// from 1.
std::string cell_with_ratio(const Cost* cost, const Cost* first, const Style& style,
                            bool& differs) {
  constexpr double kNotable = 1.25;
  if (cost == nullptr) return "-";
  std::string text = compared_cell(*cost, style);
  if (cost == first || first == nullptr) return text;
  differs = differs || cost->is_nothing() != first->is_nothing();
  if (cost->is_noise() || first->is_noise()) return text;
  const Estimate ratio = change_of(*first, *cost, false);
  differs = differs || std::max(ratio.value, 1 / ratio.value) > kNotable;
  return text + " (x" + format_estimate(ratio, style) + ")";
}

std::string percent_change(double ratio) { return fmt::format("{:+.0f}%", 100 * (ratio - 1)); }

std::string warning_lines(const Strings& warnings, const Style& style) {
  std::string text;
  for (const std::string& each : warnings)
    text += style.notable(wrapped("Warning: " + each, style.width));
  return text;
}

}  // namespace

std::string cost_comparison(const std::vector<Column>& columns, const Style& style,
                            bool shows_all) {
  const std::vector<const Column*> runs = those_with_costs(columns);
  std::vector<Strings> lines = {{"ns"}};
  for (const Column* run : runs) lines[0].push_back(run->label);
  const std::vector<LinedUpCost> rows = line_up_costs(runs);
  for (const LinedUpCost& row : rows) {
    Strings line = {(*std::ranges::find_if(row, std::identity()))->name};
    bool differs = false;
    for (const Cost* cost : row) line.push_back(cell_with_ratio(cost, row[0], style, differs));
    if (differs || shows_all || rows.size() <= kFewTests) lines.push_back(std::move(line));
  }
  std::string text = lines.size() > 1 ? "\n" + aligned(lines, "lr", style.width) +
                                            "  A percentage is the larger side of a 95% interval.\n"
                                      : "";
  if (const size_t hidden = rows.size() + 1 - lines.size(); hidden > 0)
    text += fmt::format(
        "\n{} costs are within a quarter of each other, or on one machine only; -v lists them.\n",
        hidden);
  for (size_t i = 1; i < runs.size(); ++i)
    text += warning_lines(mismatches_between(*runs[0], *runs[i]), style);
  return text;
}

std::string cost_verdict_text(const CostVerdict& verdict, const Style& style, bool shows_all) {
  using enum CostChange::Kind;
  constexpr std::array kWords = {"ROSE", "unclear", "fell", ""};
  std::vector<Strings> lines = {{"ns", "old", "new", "change", "95% interval", ""}};
  for (const auto& [before, after, ratio, kind] : verdict.changes) {
    const bool is_dull =
        kind == kWithin || (kind == kUnclear && ratio.value <= 1 + verdict.threshold);
    if (is_dull && !shows_all && verdict.changes.size() > kFewTests) continue;
    const std::string word = kWords.at(static_cast<size_t>(kind));
    lines.push_back({after->title(), format_cost(before->median()), format_cost(after->median()),
                     percent_change(ratio.value),
                     percent_change(ratio.low) + " to " + percent_change(ratio.high),
                     kind == kRose ? style.alarm(word) : word});
  }
  std::string text = lines.size() > 1 ? aligned(lines, "lrrrrl", style.width) + "\n" : "";
  const std::string threshold = fmt::format("{:g}%", 100 * verdict.threshold);
  text +=
      wrapped(fmt::format("Of {}, {} rose by more than {} beyond their noise, and {} fell as far.",
                          counted(verdict.changes.size(), "cost"), verdict.count(kRose), threshold,
                          verdict.count(kFell)),
              style.width);
  if (verdict.count(kUnclear) > 0) {
    text +=
        wrapped(fmt::format("For {}, the noise leaves room for such a rise. A longer bench --time, "
                            "or a quieter machine, may settle it.",
                            counted(verdict.count(kUnclear), "cost")),
                style.width);
  }
  return text + listed("Too noisy to measure, and so not compared:", verdict.refused, 3, style) +
         listed("Missing from the new run:", verdict.missing, 3, style) +
         listed("Only in the new run:", verdict.added, 3, style) +
         warning_lines(verdict.mismatches, style);
}

}  // namespace fenceline
