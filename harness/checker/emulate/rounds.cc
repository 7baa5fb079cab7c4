#include "checker/emulate/rounds.h"

#include <bit>

namespace fenceline::emulate {
namespace {

using Place = Lessons::Place;

// The events from that index on, in order.
std::vector<const Branch*> events_since(int first, const Branch* last) {
  std::vector<const Branch*> events;
  for (; last->from != nullptr && last->from->index >= first; last = last->from->before)
    events.push_back(last);
  std::ranges::reverse(events);
  return events;
}

const Datum* value_in(const Branch& event, int cell) {
  const auto found = std::ranges::find(event.from->cells, cell);
  return found == event.from->cells.end() ? nullptr
                                          : &event.values[found - event.from->cells.begin()];
}

// What one round has done to shared memory.
class Footprint {
 public:
  Footprint(const Rounds::Arrival& arrival, int first)
      : process_(arrival.process), first_(first), events_(events_since(first, arrival.last)) {}

  // Nothing if it has changed some cell.
  [[nodiscard]] std::optional<std::vector<Spin::Watch>> watches() const {
    std::vector<Spin::Watch> all;
    for (const Branch* event : events_) {
      const Node& node = *event->from;
      if (!node.is_write() || node.is_idle_update()) continue;
      for (const int cell : node.cells) {
        const auto earlier = std::ranges::find(all, cell, &Spin::Watch::cell);
        if (earlier != all.end() && earlier->is_restored) continue;
        const std::optional<Spin::Watch> watch = watch_for(*event, cell);
        if (!watch || (earlier != all.end() && watch->is_restored) ||
            process_.lessons.is_observed(process_.cells[cell].address))
          return std::nullopt;
        all.push_back(*watch);
      }
    }
    return all;
  }

 private:
  [[nodiscard]] std::optional<Spin::Watch> watch_for(const Branch& write, int cell) const {
    const Node& node = *write.from;
    if (node.is_paired) {
      const Datum* last = nullptr;
      for (const Branch* each : events_) {
        if (each->from->is_write() && value_in(*each, cell) != nullptr)
          last = value_in(*each, cell);
      }
      if (*last != *value_in(*node.before, cell)) return std::nullopt;
      return Spin::Watch{cell, node.index, true};
    }
    if (is_in_every_round(node)) return Spin::Watch{cell, node.index, false};
    for (const Branch* before = node.before; before->from != nullptr;
         before = before->from->before) {
      const Node& earlier = *before->from;
      // Since an update, the cell may have been through other threads' hands.
      if (earlier.is_paired && !earlier.is_idle_update()) break;
      if (!earlier.is_write() || value_in(*before, cell) == nullptr) continue;
      if (*value_in(*before, cell) != *value_in(write, cell) || before->tags != write.tags) break;
      return Spin::Watch{cell, earlier.index, false};
    }
    return std::nullopt;
  }

  // Nothing that the round has read leads to it, so the next will make the same store.
  [[nodiscard]] bool is_in_every_round(const Node& store) const {
    const auto is_new = [&](Origin origin) { return process_.origins.reaches(origin, first_); };
    for (const Branch* event : events_) {
      const Node& node = *event->from;
      const auto steers = [&](const Mark& mark) {
        return is_new(mark.control.picked) || is_new(mark.success) || is_new(mark.address.picked);
      };
      if (std::ranges::any_of(node.marks, steers) || is_new(node.address_from.picked) ||
          (&node != &store && !node.is_read()))
        return false;
      if (&node == &store) break;
    }
    return !is_new(store.data_from.picked);
  }

  Process& process_;
  int first_;
  std::vector<const Branch*> events_;
};

// Compares a thread's own state with what it was.
class Comparison {
 public:
  Comparison(const Rounds::Arrival& arrival, const ThreadState& before, const ThreadState& now)
      : arrival_(arrival),
        process_(arrival.process),
        before_(before),
        now_(now),
        can_assume_(arrival.may_assume && before.events != now.events) {}

  bool is_unchanged() {
    // A function may use this much below the stack pointer, on some architecture.
    constexpr int64_t kRedZone = 288;
    const Strings& names = process_.code.registers();
    for (size_t reg = 0; reg < now_.registers.size(); ++reg) {
      if (names[reg].empty()) continue;
      const bool is_same =
          reg < before_.registers.size() && are_alike(before_.registers[reg], now_.registers[reg]);
      if (!is_same && !excuses({Place::Kind::kRegister, static_cast<int64_t>(reg), 8}))
        return false;
    }
    const int64_t stack = now_.registers[process_.registers.stack].value;
    const auto initial = [&](int64_t at, int bytes) { return process_.map.initial(at, bytes); };
    const bool is_same = now_.memory.all_since(before_.memory, [&](const ByteStore::Span& span) {
      const bool is_on_stack = model::region_of(span.address) == model::region_of(stack);
      if ((is_on_stack && span.address < stack - kRedZone) ||
          are_alike(before_.memory.read(span.address, span.bytes, initial, &process_.origins),
                    span.word))
        return true;
      return excuses({is_on_stack ? Place::Kind::kStack : Place::Kind::kMemory,
                      span.address - (is_on_stack ? stack : 0), span.bytes});
    });
    if (!is_same || !process_.lessons.can_assume(wanted_.size())) return false;
    for (const Place& place : wanted_) process_.lessons.assume_dead(arrival_.head, place);
    return true;
  }

 private:
  bool excuses(const Place& place) {
    const Lessons::Liveness liveness = process_.lessons.liveness(arrival_.head, place);
    if (liveness != Lessons::Liveness::kUnknown || !can_assume_)
      return liveness == Lessons::Liveness::kDead;
    wanted_.push_back(place);
    return true;
  }

  [[nodiscard]] std::set<int64_t> addresses_behind(Origin origin) const {
    std::set<int64_t> addresses;
    for (const Branch* event : events_since(process_.origins.members(origin)[0], arrival_.last)) {
      if (process_.origins.has(origin, event->from->index)) addresses.insert(event->from->address);
    }
    return addresses;
  }

  // A round that cuts a value loose from the read that it came from lets later accesses pass that
  // read, although no value has changed.
  [[nodiscard]] bool are_alike(const Word& before, const Word& now) const {
    const auto is_as_ordered = [&](Origin was, Origin is) {
      return was == 0 || was == is ||
             (is != 0 && std::ranges::includes(addresses_behind(is), addresses_behind(was)));
    };
    return static_cast<const Datum&>(before) == now &&
           is_as_ordered(before.from.direct, now.from.direct) &&
           is_as_ordered(before.from.picked, now.from.picked);
  }

  const Rounds::Arrival& arrival_;
  Process& process_;
  const ThreadState& before_;
  const ThreadState& now_;
  bool can_assume_;
  std::vector<Place> wanted_;
};

std::optional<Spin> spin_since(const ThreadState& before, const Rounds::Arrival& arrival,
                               const ThreadState& now) {
  const int stack = arrival.process.registers.stack;
  if (before.effects != now.effects || before.holds != now.holds ||
      before.registers[stack].value != now.registers[stack].value)
    return std::nullopt;
  std::optional<std::vector<Spin::Watch>> watches = Footprint(arrival, before.events).watches();
  if (!watches || !Comparison(arrival, before, now).is_unchanged()) return std::nullopt;
  for (const Spin::Watch& watch : *watches) {
    if (!watch.is_restored) arrival.process.repeated_cells.insert(watch.cell);
  }
  return Spin{before.events, before.bad_luck != now.bad_luck, false, std::move(*watches)};
}

void mark_dead_places(const Rounds::Arrival& arrival, ThreadState& state) {
  Process& process = arrival.process;
  const auto* assumptions = process.lessons.assumptions_at(arrival.head);
  if (assumptions == nullptr) return;
  const auto initial = [&](int64_t at, int bytes) { return process.map.initial(at, bytes); };
  for (const auto& [place, assumption] : *assumptions) {
    if (!assumption.is_in_force) continue;
    if (place.kind == Place::Kind::kRegister) {
      state.registers[place.at].assumed_dead = assumption.number;
      continue;
    }
    const int64_t address =
        place.at +
        (place.kind == Place::Kind::kStack ? state.registers[process.registers.stack].value : 0);
    // Each span keeps what it depends on, and the gaps between them are filled.
    std::vector<ByteStore::Span> spans;
    state.memory.for_each_span(address, place.bytes,
                               [&](const ByteStore::Span& span) { spans.push_back(span); });
    if (spans.size() != 1 || spans[0].address != address || spans[0].bytes != place.bytes)
      spans.insert(spans.begin(), {address, place.bytes, {initial(address, place.bytes)}});
    for (ByteStore::Span& span : spans) {
      span.word.assumed_dead = assumption.number;
      state.memory.write(span.address, span.bytes, span.word);
    }
  }
}

}  // namespace

Rounds::Verdict Rounds::arrive(const Arrival& arrival, ThreadState& state) {
  auto loop = std::ranges::find_if(loops_, [&](const Loop& each) {
    return each.head == arrival.head && each.depth == arrival.depth;
  });
  if (loop == loops_.end()) loop = loops_.insert(loop, {arrival.head, arrival.depth});
  if (!arrival.has_come_round) *loop = {arrival.head, arrival.depth};
  const bool has_events = std::exchange(loop->events, state.events) != state.events;
  const bool is_steered = std::exchange(loop->steered, state.steered) != state.steered;
  if (loop->last) {
    std::optional<Spin> spin = has_events ? spin_since(*loop->last, arrival, state) : std::nullopt;
    if (!spin && (!has_events || loop->checkpoint != loop->last)) {
      // Only a round that has just asked other threads may be taken to have changed what is dead.
      Arrival exact = arrival;
      exact.may_assume = false;
      if (has_events || loop->checkpoint->events == state.events)
        spin = spin_since(*loop->checkpoint, exact, state);
    }
    if (spin) return {spin};
    loop->steered_rounds += is_steered ? 1 : 0;
  }
  mark_dead_places(arrival, state);
  const bool is_checkpoint = std::has_single_bit(++loop->rounds);
  if (has_events || is_checkpoint) loop->last = std::make_shared<const ThreadState>(state);
  if (is_checkpoint) loop->checkpoint = loop->last;
  return {std::nullopt, loop->steered_rounds};
}

}  // namespace fenceline::emulate
