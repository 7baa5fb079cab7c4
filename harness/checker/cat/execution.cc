#include "checker/cat/execution.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/limits.h"

namespace fenceline::model {
namespace {

// Relates each event to all those of its class. A negative class is none.
template <typename ClassOf>
void fill_classes(const Execution& execution, Relation relation, int classes,
                  const ClassOf& class_of) {
  static thread_local std::vector<Bits> members;
  members.assign(static_cast<size_t>(classes) * relation.words(), 0);
  const Relation table{members.data(), relation.size};
  for (int i = 0; i < execution.size(); ++i) {
    if (const int own = class_of(execution.events[i]); own >= 0) table.add(own, i);
  }
  for (int i = 0; i < execution.size(); ++i) {
    if (const int own = class_of(execution.events[i]); own >= 0) {
      for (int word = 0; word < relation.words(); ++word)
        relation.row(i)[word] = table.row(own)[word];
    }
  }
}

// The events of one instruction's reading, or of its writing, are in no order.
void fill_po(const Execution& execution, Relation relation) {
  std::array<int, limits::kThreads> next{};  // 0 for none, since no event follows event 0
  for (int i = execution.size(); i-- > 0;) {
    const int thread = execution.events[i].thread;
    if (thread == Event::kNone) continue;
    const int after = std::exchange(next.at(thread), i);
    if (after == 0) continue;
    for (int word = 0; word < relation.words(); ++word)
      relation.row(i)[word] = relation.row(after)[word];
    if (execution.events[after].grouping != Grouping::kNone) continue;
    relation.add(i, after);
    for (int more = after + 1; execution.has_groupings && more < execution.size(); ++more) {
      if (execution.events[more].thread != thread) continue;
      if (execution.events[more].grouping == Grouping::kNone) break;
      relation.add(i, more);
    }
  }
}

void fill_pieces(const Execution& execution, Relation relation) {
  for (int last = 0; execution.has_groupings && last < execution.size(); ++last) {
    Grouping grouping = execution.events[last].grouping;
    for (int i = last; grouping == Grouping::kSameAccess && i-- > 0;) {
      if (execution.events[i].thread != execution.events[last].thread) continue;
      relation.add(i, last);
      relation.add(last, i);
      grouping = execution.events[i].grouping;
    }
  }
}

void fill_co(const Execution& execution, Relation relation) {
  for (const Cell& cell : execution.cells) {
    for (size_t i = cell.order.size(); i-- > 1;) {
      for (int word = 0; word < relation.words(); ++word)
        relation.row(cell.order[i - 1])[word] = relation.row(cell.order[i])[word];
      relation.add(cell.order[i - 1], cell.order[i]);
    }
  }
}

// They pair up as brackets do.
void fill_rcu_sections(const Execution& execution, Relation relation) {
  for (int unlock = 0; unlock < execution.size(); ++unlock) {
    if (!execution.events[unlock].is(tag::kRcuUnlock)) continue;
    for (int i = unlock - 1, depth = 1; i >= 0 && depth > 0; --i) {
      const Event& event = execution.events[i];
      if (event.thread != execution.events[unlock].thread) continue;
      depth += (event.is(tag::kRcuUnlock) ? 1 : 0) - (event.is(tag::kRcuLock) ? 1 : 0);
      if (depth == 0) relation.add(i, unlock);
    }
  }
}

Origin origin_of(Base base, const Event& event) {
  switch (base) {
    case Base::kAddr:
      return event.address.direct;
    case Base::kData:
      return event.data.direct;
    case Base::kCtrl:
      return event.control.direct;
    case Base::kPickAddr:
      return event.address.picked;
    case Base::kPickData:
      return event.data.picked;
    case Base::kPickCtrl:
      return event.control.picked;
    default:
      return event.after_success;
  }
}

void fill_dependencies(Base base, const Execution& execution, Relation relation) {
  Origin last = 0;
  for (const Event& event : execution.events) last = std::max(last, origin_of(base, event));
  if (last == 0) return;
  static thread_local std::vector<Bits> members;
  members.assign(static_cast<size_t>(last + 1) * relation.words(), 0);
  const Relation sets{members.data(), relation.size};
  for (Origin origin = 1; origin <= last; ++origin) {
    const Execution::Set& set = execution.origins[origin];
    for (int word = 0; word < sets.words(); ++word)
      sets.row(origin)[word] = sets.row(set.left)[word] | sets.row(set.right)[word];
    if (set.event != Event::kNone && set.event < execution.size()) sets.add(origin, set.event);
  }
  for (int i = 0; i < execution.size(); ++i)
    sets.for_each(origin_of(base, execution.events[i]), [&](int from) { relation.add(from, i); });
}

}  // namespace

Origin Execution::only(int event) {
  origins.push_back({event});
  return static_cast<Origin>(origins.size()) - 1;
}

std::vector<int> Execution::members(Origin origin) const {
  std::vector<int> found;
  std::vector<bool> is_inside(origin + 1);
  is_inside[origin] = true;
  for (; origin > 0; --origin) {
    if (!is_inside[origin]) continue;
    const Set& set = origins[origin];
    is_inside[set.left] = is_inside[set.right] = true;
    if (set.event != Event::kNone && set.event < size()) found.push_back(set.event);
  }
  return found;
}

Origin Execution::unite(Origin a, Origin b) {
  const auto [low, high] = std::minmax(a, b);
  if (origins[high].left == low || origins[high].right == low) return high;
  origins.push_back({Event::kNone, low, high});
  return static_cast<Origin>(origins.size()) - 1;
}

Sources Execution::join(Sources a, Sources b) {
  const Origin direct = join(a.direct, b.direct);
  return {direct, a.picked == a.direct && b.picked == b.direct ? direct : join(a.picked, b.picked)};
}

const Strings& base_names() {
  static const Strings names = words(
      "po loc int ext id rf co rmw other-value rcu-section pieces points-to addr data ctrl "
      "pick-addr "
      "pick-data pick-ctrl success");
  return names;
}

void fill_relation(Base base, const Execution& execution, Relation relation) {
  const std::vector<Event>& events = execution.events;
  const auto each = [&](const auto& visit) {
    for (int i = 0; i < execution.size(); ++i) visit(i, events[i]);
  };
  std::fill_n(relation.bits, relation.size * relation.words(), 0);
  switch (base) {
    case Base::kPo:
      return fill_po(execution, relation);
    case Base::kLoc:
      return fill_classes(execution, relation, static_cast<int>(execution.cells.size()),
                          [](const Event& event) { return event.cell; });
    case Base::kInt:
    case Base::kExt:
      fill_classes(execution, relation, limits::kThreads,
                   [](const Event& event) { return event.thread; });
      each([&](int i, const Event&) { relation.add(i, i); });
      if (base == Base::kExt) apply(Operator::kComplement, false, relation, relation, relation);
      return;
    case Base::kId:
      return each([&](int i, const Event&) { relation.add(i, i); });
    case Base::kRf:
    case Base::kRmw:
      return each([&](int i, const Event& event) {
        const int from = base == Base::kRf ? event.reads_from : event.paired_read;
        if (from != Event::kNone) relation.add(from, i);
      });
    case Base::kCo:
      return fill_co(execution, relation);
    case Base::kOtherValue:
      return each([&](int from, const Event& first) {
        each([&](int to, const Event& second) {
          if (first.value != second.value) relation.add(from, to);
        });
      });
    case Base::kPieces:
      return fill_pieces(execution, relation);
    case Base::kPointsTo:
      return each([&](int from, const Event& first) {
        each([&](int to, const Event& second) {
          if (second.cell != Event::kNone && execution.cells[second.cell].location == first.pointee)
            relation.add(from, to);
        });
      });
    case Base::kRcuSection:
      return fill_rcu_sections(execution, relation);
    default:
      return fill_dependencies(base, execution, relation);
  }
}

}  // namespace fenceline::model
