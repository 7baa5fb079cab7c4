#include "checker/search/loops.h"

#include <algorithm>
#include <bit>
#include <set>

namespace fenceline::model {
namespace {

std::set<int> cells_behind(Origin origin, const Execution& execution) {
  std::set<int> cells;
  for (const int event : execution.members(origin)) cells.insert(execution.events[event].cell);
  return cells;
}

// A round that cuts a value loose from the read that it came from lets later accesses pass that
// read, although no value has changed.
bool keeps_dependency(Origin before, Origin now, const Execution& execution) {
  return before == 0 || before == now ||
         std::ranges::includes(cells_behind(now, execution), cells_behind(before, execution));
}

bool is_unchanged(const Loops::Snapshot& before, const Loops::Snapshot& now,
                  const Execution& execution) {
  const auto has_same_value = [](const Datum& a, const Datum& b) { return a == b; };
  const auto is_as_ordered = [&](const Word& a, const Word& b) {
    return keeps_dependency(a.from.direct, b.from.direct, execution) &&
           keeps_dependency(a.from.picked, b.from.picked, execution);
  };
  return before.tally.writes == now.tally.writes &&
         std::ranges::equal(before.values, now.values, has_same_value) &&
         std::ranges::equal(before.values, now.values, is_as_ordered);
}

}  // namespace

void Loops::enter(int label, Snapshot now) {
  const auto shared = std::make_shared<const Snapshot>(std::move(now));
  const auto loop = std::ranges::find(loops_, label, &Loop::label);
  (loop == loops_.end() ? loops_.emplace_back() : *loop) = {label, shared, shared};
}

Loops::Round Loops::come_round(int label, Snapshot now, const Execution& execution) {
  const auto loop = std::ranges::find(loops_, label, &Loop::label);
  if (loop == loops_.end()) {  // it was entered in the middle
    enter(label, std::move(now));
    return {};
  }
  for (const Snapshot* before : {loop->last.get(), loop->checkpoint.get()}) {
    if (is_unchanged(*before, now, execution)) {
      return {Spin{before->events, before->tally.bad_luck != now.tally.bad_luck,
                   before->tally.repeats != now.tally.repeats}};
    }
  }
  loop->contended += loop->last->tally.choices != now.tally.choices ? 1 : 0;
  loop->last = std::make_shared<const Snapshot>(std::move(now));
  if (std::has_single_bit(++loop->rounds)) loop->checkpoint = loop->last;
  return {std::nullopt, loop->contended};
}

}  // namespace fenceline::model
