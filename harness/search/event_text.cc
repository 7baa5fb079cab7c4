#include "search/event_text.h"

#include <fmt/format.h>

namespace fenceline::model {

std::string describe(const Execution& execution, const AddressSpace& space, int index) {
  const Event& event = execution.events[index];
  Tags shown = event.tags & ~(tag::kRead | tag::kWrite | tag::kFence | tag::kInitial);
  if ((shown & language_tags()) != 0) shown &= ~(tag::kA | tag_named("RLX") | tag_named("ONCE"));
  const std::string sets = join(tag_names(shown), ", ");
  std::string text = "fence";
  if (event.cell != Event::kNone) {
    const Cell& cell = execution.cells[event.cell];
    const std::string place = space.name_of(cell.address);
    if (event.is(tag::kFence)) {
      text = "fence of " + place;
    } else if (event.fill == Fill::kFreed) {
      text = "free " + place;
    } else {
      text = fmt::format("{} {}={}", event.is(tag::kRead) ? "read" : "write", place,
                         space.spell(event.datum(), {cell.bytes}));
    }
  }
  if (!sets.empty()) text += " (" + replace_all(sets, "NA", "plain") + ")";
  return event.where.line == 0 ? text : text + ", " + event.where.spell();
}

Finding hang_in(const Candidate& candidate) {
  Finding hang{Finding::Cause::kEndlessLoop};
  for (const Core& core : candidate.cores) {
    if (core.stop() != Core::Stop::kSpin) continue;
    Culprit culprit = core.culprit();
    std::string what = "the loop at " + culprit.where.spell();
    for (int index = core.spin().first_event; index < candidate.execution.size(); ++index) {
      const Event& event = candidate.execution.events[index];
      if (event.thread != culprit.thread || !event.is(tag::kRead)) continue;
      what = describe(candidate.execution, candidate.space, index);
      if (event.where.line != 0) culprit.where = event.where;
    }
    if (hang.events.empty()) hang.culprit = culprit;
    hang.events.push_back(fmt::format("thread {}: {}", culprit.thread, what));
  }
  return hang;
}

}  // namespace fenceline::model
