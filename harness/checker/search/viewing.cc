#include "checker/search/viewing.h"

namespace fenceline::model {
namespace {

void show_value(const Datum& datum, Type type, const AddressSpace& space, EventView& view) {
  using enum EventView::Content;
  if (datum.is_known()) {
    view.value = spell({type.wrap(datum.value)});
  } else if (datum.doubt.reason >= Ignorance::kUnwritten) {
    view.content = datum.doubt.reason == Ignorance::kUnwritten ? kUnwritten : kFreed;
  } else if (!datum.is_pointer()) {
    view.content = datum.anchor() ? kTaggedPointer : kUnknown;
  } else if (space.location_of(datum.value) < 0) {
    view.content = kPointer;
  } else {
    view.value = kBlocks.holds(datum.value) ? name_in_heap(datum.value)
                                            : spell(space.value_of(datum.value, type));
  }
}

EventView::Kind kind_of(const Event& event) {
  using enum EventView::Kind;
  if (event.is(tag::kFence)) return kFence;
  if (event.is(tag::kInitial)) return kInitial;
  return event.is(tag::kRead) ? kRead : (event.fill == Fill::kFreed ? kFree : kWrite);
}

}  // namespace

EventView view_of(const Execution& execution, const AddressSpace& space, int event) {
  const Event& own = execution.events[event];
  EventView view{kind_of(own), own.thread, own.where};
  Tags shown = own.tags & ~(tag::kRead | tag::kWrite | tag::kFence | tag::kInitial);
  if ((shown & language_tags()) != 0) shown &= ~(tag::kA | tag_named("RLX") | tag_named("ONCE"));
  view.sets = tag_names(shown);
  view.reads_from = own.reads_from;
  if (own.cell == Event::kNone) return view;
  view.place = space.name_of(execution.cells[own.cell].address);
  show_value(own.datum(), {execution.cells[own.cell].bytes}, space, view);
  return view;
}

ExecutionView view_of(const Execution& execution, const AddressSpace& space) {
  ExecutionView view;
  for (int event = 0; event < execution.size(); ++event)
    view.events.push_back(view_of(execution, space, event));
  for (const Cell& cell : execution.cells) view.coherence.push_back(cell.order);
  return view;
}

Finding hang_in(const Candidate& candidate) {
  Finding hang{Finding::Cause::kEndlessLoop};
  for (const ThreadRunner& runner : candidate.runners) {
    if (runner.stop() != ThreadRunner::Stop::kSpin) continue;
    Culprit culprit = runner.culprit();
    EventView repeated{EventView::Kind::kLoop, culprit.thread, culprit.where};
    for (int index = runner.spin().first_event; index < candidate.execution.size(); ++index) {
      const Event& event = candidate.execution.events[index];
      if (event.thread != culprit.thread || !event.is(tag::kRead)) continue;
      repeated = view_of(candidate.execution, candidate.space, index);
      if (event.where.line != 0) culprit.where = event.where;
    }
    if (hang.events.empty()) hang.culprit = culprit;
    hang.events.push_back(std::move(repeated));
  }
  return hang;
}

}  // namespace fenceline::model
