#include "reporting/formats/code_advice_text.h"

#include <fmt/format.h>

#include "reporting/formats/cost_tables.h"
#include "reporting/formats/structure_text.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"

namespace fenceline {
namespace {

std::string places_text(const std::vector<Position>& places) {
  constexpr size_t kMostPlaces = 6;
  Strings parts;
  for (const Position& where : places) {
    if (!contains(parts, where.spell())) parts.push_back(where.spell());
  }
  const size_t more = parts.size() - std::min(parts.size(), kMostPlaces);
  parts.resize(parts.size() - more);
  return join(parts, ", ") + (more == 0 ? "" : fmt::format(" and {} more", more));
}

// A race's two accesses would bury the list of orders.
std::string brief(const Advice::Flaw& flaw) {
  const auto* finding = std::get_if<Finding>(&flaw);
  if (finding == nullptr || finding->events.empty()) return describe(flaw);
  std::vector<Position> places;
  for (const EventView& event : finding->events) places.push_back(event.where);
  return (finding->kind() == Finding::Kind::kRace ? "a race on " + finding->object : "a hang") +
         " (" + places_text(places) + ")";
}

std::string orders_text(const Advice::Fix& fix) {
  std::string text = fix.orders.empty() ? "" : "  What each order prevents:\n";
  for (const Advice::Change& order : fix.orders) {
    text += paragraph(fmt::format("{}:{}, {}", order.file, order.line, order.what), 4);
    if (order.without)
      text += paragraph(fmt::format("with {}: {}{}", order.weaker, brief(*order.without),
                                    order.scenario.empty() ? "" : ", in " + order.scenario),
                        6);
  }
  return text;
}

std::string price_text(const Advice& advice, const Style& style) {
  if (advice.timings.empty()) {
    return paragraph(
        fmt::format("Cost: {} before, {} after, by a stated order of prices, NOT measured.",
                    format_cost(advice.cost), format_cost(advice.fixes[0].cost)));
  }
  const auto cell = [](const std::optional<Estimate>& each) {
    return each ? fmt::format("{} ({})", format_cost(each->value), format_interval(*each))
                : "no steady time";
  };
  std::vector<Strings> rows = {{"", "before", "after"}};
  for (const Advice::Timing& each : advice.timings)
    rows.push_back(
        {each.is_contended ? "contended" : "alone", cell(each.before), cell(each.after)});
  std::string text = paragraph(
      advice.pricing == Advice::Pricing::kMeasured
          ? "Nanoseconds for one round of its code, measured here, with 95% intervals:"
          : "Nanoseconds for each of its atomics once, from the stored costs, with 95% intervals:");
  for (const std::string& line : split(aligned(rows, "l", style.width - 4), '\n'))
    text += line.empty() ? "" : "  " + line + "\n";
  return text;
}

std::string limits_text(const Advice& advice) {
  std::string text;
  if (advice.gap)
    text += paragraph("The search is incomplete, because " + describe(*advice.gap) +
                      ". So nothing is weakened or written.");
  if (!advice.is_proved && !advice.gap)
    text += paragraph("Not proved cheapest: " + advice.reason + ".");
  if (!advice.unreached.empty())
    text += paragraph("No racing thread reaches these, so they are left as they are: " +
                      places_text(advice.unreached) + ".");
  if (!advice.open_reads.empty())
    text += paragraph(
        "These reads are open to load buffering, which rc20 does not explore; try check --arch "
        "all: " +
        places_text(advice.open_reads) + ".");
  if (!advice.untouched.empty())
    text += paragraph("These have atomics too, but only --edit lets advice change them: " +
                      join(advice.untouched, ", "));
  return text;
}

}  // namespace

CodeAdviceText code_advice_text(const Advice& advice, const Style& style) {
  std::string text = heading_line(advice.name, advice.file, style) + "\n";
  if (advice.status == Status::kSkipped)
    return {text + paragraph("Skipped: " + advice.message.text()), ""};
  if (advice.gap && !advice.flaw)
    return {text + paragraph("There is no advice: " + advice.reason + ".") +
                style.notable(limits_text(advice)),
            ""};
  if (advice.failure) {
    text += paragraph(
                fmt::format("{} allows {}, in this scenario:", advice.model, brief(*advice.flaw))) +
            "\n" + scenario_table(*advice.failure, *advice.structure, style) + "\n";
  } else {
    text += paragraph(advice.flaw
                          ? advice.model + " allows " + describe(*advice.flaw, advice.thread_names)
                          : "It is right under " + advice.model + ".");
  }
  if (advice.fixes.empty()) {
    text +=
        style.alarm(paragraph("There is no fix: that remains with seq_cst in every place that "
                              "advice may change. fenceline check shows the execution."));
    const std::string excuse = advice.failure ? excuse_of(*advice.failure, *advice.structure) : "";
    return {text + (excuse.empty() ? "" : paragraph(excuse)) + style.notable(limits_text(advice)),
            ""};
  }
  const std::string rank = advice.is_proved ? "proved cheapest" : "the best found";
  if (advice.patch.empty()) {
    text += paragraph("Nothing can be weaker, and it is " + rank + ".");
  } else {
    text += paragraph((!advice.flaw ? "This is enough"
                       : advice.gap ? "This cures what was explored"
                                    : "This cures it") +
                      (", and is " + rank + ":")) +
            "\n";
  }
  std::string rest = (advice.patch.empty() ? "" : "\n") + orders_text(advice.fixes[0]);
  if (!advice.gap) {
    rest += paragraph(std::string(advice.patch.empty()
                                      ? "That holds"
                                      : "The mended text was built and checked again. It holds") +
                      (advice.covered.empty() ? " for every execution of this test."
                                              : " for " + advice.covered + "."));
  }
  if (!advice.patch.empty()) rest += price_text(advice, style);
  rest += style.notable(limits_text(advice));
  for (const auto& [file, mended] : advice.fixes[0].files)
    rest += advice.is_written ? "  Written to " + file + "\n" : "";
  return {text, rest};
}

}  // namespace fenceline
