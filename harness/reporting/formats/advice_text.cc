#include "reporting/formats/advice_text.h"

#include <fmt/format.h>

#include "base/quantity.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

constexpr size_t kMostRunnersUp = 3;

std::string cost_text(const Advice& advice, double cost) {
  return format_cost(cost) + (advice.pricing == Advice::Pricing::kStated ? "" : " ns");
}

std::string change_text(const Advice::Change& change) {
  return fmt::format("line {}, {}", change.line, change.what);
}

std::string best_fix(const Advice& advice, const Style& style) {
  const Advice::Fix& fix = advice.fixes[0];
  std::string text = "\n";
  for (const std::string& line : advice.diff)
    text += "  " + (line[0] == '+' ? style.bold(line) : style.faint(line)) + "\n";
  text += "\n";
  for (const Advice::Change& change : fix.changes) {
    text += paragraph(change_text(change));
    if (change.without)
      text += paragraph("without it: " + describe(*change.without, advice.thread_names), 6);
  }
  if (fix.drops_expectations)
    text += paragraph("The expected verdicts that were true only of the old code are removed.");
  return text + "\n";
}

std::string pricing_text(const Advice& advice) {
  if (advice.pricing == Advice::Pricing::kMeasured)
    return "measured here, for a run of the threads";
  return advice.pricing == Advice::Pricing::kStored
             ? "from the stored costs, for the orders and fences alone"
             : "by a stated order of prices, NOT measured";
}

std::string runners_up(const Advice& advice) {
  std::string text = advice.fixes.size() > 1 ? "  Runners-up:\n" : "";
  for (size_t i = 1; i < std::min(advice.fixes.size(), kMostRunnersUp + 1); ++i) {
    const Advice::Fix& fix = advice.fixes[i];
    Strings changes;
    for (const Advice::Change& change : fix.changes) changes.push_back(change_text(change));
    text += fmt::format("    {:>8}  ", cost_text(advice, fix.cost)) +
            paragraph(changes.empty() ? "as it is" : join(changes, "; "), 14).substr(14);
  }
  return text;
}

std::string caveats(const Advice& advice) {
  std::string text;
  if (advice.gap) {
    text += paragraph("The search is incomplete, because " + describe(*advice.gap) +
                      ". A longer execution may still fail.");
  }
  if (advice.arch)
    text += paragraph("This holds only for this " + name_of(advice.arch) +
                      " code. A compiler is not bound by it.");
  if (!advice.why_copied.empty() && !advice.diff.empty())
    text += paragraph("The lines are those of a copy, because " + advice.why_copied +
                      "; --json has its text.");
  return text;
}

}  // namespace

std::string advice_text(const Advice& advice, const Style& style) {
  const std::string heading = style.bold(advice.name) + "  " + style.faint(advice.file) + "\n";
  if (advice.status == Status::kSkipped)
    return heading + paragraph("Skipped: " + advice.message.text());
  if (advice.gap && !advice.flaw)
    return heading + paragraph("There is no advice: " + advice.reason + ".") +
           style.notable(caveats(advice));
  std::string text = paragraph(!advice.flaw ? "It is right under " + advice.model + "."
                                            : advice.model + " allows " +
                                                  describe(*advice.flaw, advice.thread_names));
  if (advice.fixes.empty()) {
    text +=
        style.alarm(paragraph("There is no fix: " + reason_of(advice, advice.thread_names) + "."));
    if (advice.interleaving) text += interleaving_text(*advice.interleaving, advice.thread_names);
    return heading + text;
  }
  const Advice::Fix& best = advice.fixes[0];
  const std::string rank = advice.is_proved ? "proved cheapest" : "the best found";
  if (best.changes.empty()) {
    text += paragraph(fmt::format("Nothing can be weaker, and it is {}. It costs {}, {}.", rank,
                                  cost_text(advice, best.cost), pricing_text(advice)));
  } else {
    const std::string cured = advice.gap ? "what was explored" : "it";
    text += (!advice.flaw ? "  This is enough, and is " : "  This cures " + cured + ", and is ") +
            rank + ":\n" + best_fix(advice, style) +
            paragraph(fmt::format("Cost: {} before, {} after, {}.", cost_text(advice, advice.cost),
                                  cost_text(advice, best.cost), pricing_text(advice)));
  }
  if (!advice.is_proved && !advice.gap)
    text += style.notable(paragraph("Not proved cheapest: " + advice.reason + "."));
  text += runners_up(advice);
  if (advice.before && advice.after) {
    text += paragraph(
        fmt::format("Run here: seen {} times in {} before, and {} in {} after.",
                    group_digits(advice.before->seen), group_digits(advice.before->iterations),
                    group_digits(advice.after->seen), group_digits(advice.after->iterations)));
  }
  text += style.notable(caveats(advice));
  if (advice.is_written) text += "  Written to " + advice.file + "\n";
  return heading + text;
}

}  // namespace fenceline
