#include "checker/search/viewing.h"

namespace fenceline::model {
namespace {

void show_value(const Datum& datum, Type type, const Names& names, EventView& view) {
  using enum EventView::Content;
  if (datum.is_known()) {
    view.value = spell({type.wrap(datum.value)});
  } else if (datum.doubt.reason >= Ignorance::kUnwritten) {
    view.content = datum.doubt.reason == Ignorance::kUnwritten ? kUnwritten : kFreed;
  } else if (!datum.is_pointer()) {
    view.content = datum.anchor() ? kTaggedPointer : kUnknown;
  } else {
    view.value = names.name_of_pointee(datum.value);
    if (view.value.empty()) view.content = kPointer;
  }
}

EventView::Kind kind_of(const Event& event) {
  using enum EventView::Kind;
  if (event.is(tag::kFence)) return kFence;
  if (event.is(tag::kInitial)) return kInitial;
  return event.is(tag::kRead) ? kRead : (event.is_free ? kFree : kWrite);
}

}  // namespace

EventView view_of(const Execution& execution, const Names& names, int event) {
  const Event& own = execution.events[event];
  EventView view{kind_of(own), own.thread, own.where};
  Tags shown = own.tags & ~(tag::kRead | tag::kWrite | tag::kFence | tag::kInitial);
  if ((shown & language_tags()) != 0) shown &= ~(tag::kA | tag_named("RLX") | tag_named("ONCE"));
  view.sets = tag_names(shown);
  view.reads_from = own.reads_from;
  if (own.cell == Event::kNone) return view;
  view.place = names.name_of(execution.cells[own.cell].address);
  show_value(own.datum(), {execution.cells[own.cell].bytes}, names, view);
  return view;
}

ExecutionView view_of(const Execution& execution, const Names& names) {
  ExecutionView view;
  for (int event = 0; event < execution.size(); ++event)
    view.events.push_back(view_of(execution, names, event));
  for (const Cell& cell : execution.cells) view.coherence.push_back(cell.order);
  return view;
}

Flag raised_flag(const Axiom& flag, Evaluator& evaluator, const Names& names) {
  Flag raised{flag.name, flag.is_race};
  if (flag.node == Axiom::kInRest || flag.property != Property::kEmpty || !flag.is_negated)
    return raised;
  const Relation rows = evaluator.value(flag.node);
  int from = 0;
  while (rows.first(from) < 0) ++from;
  if (!evaluator.model().nodes[flag.node].is_set)
    raised.events.push_back(view_of(evaluator.execution(), names, from));
  raised.events.push_back(view_of(evaluator.execution(), names, rows.first(from)));
  return raised;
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
