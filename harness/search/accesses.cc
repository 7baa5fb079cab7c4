// The explorer's events: each fence, read and write, with the forks that it brings.
#include <algorithm>
#include <utility>

#include "base/limits.h"
#include "search/explorer.h"

namespace fenceline::model {

using Effect = Core::Effect;

int Explorer::newest_seen(int thread, int cell) const {
  const std::vector<int>& order = execution_.cells[cell].order;
  for (int index = execution_.size(); traits_.is_coherent && index-- > order[0];) {
    const Event& event = execution_.events[index];
    if (event.thread != thread || event.cell != cell) continue;
    const int write = event.is(tag::kWrite) ? index : event.reads_from;
    if (write != Event::kNone)
      return static_cast<int>(std::find(order.begin(), order.end(), write) - order.begin());
  }
  return 0;
}

bool Explorer::may_go_at(const Event& write, int place) const {
  if (!traits_.is_atomic) return true;
  const std::vector<int>& order = execution_.cells[write.cell].order;
  const auto source_of = [&](const Event& each) {
    return each.paired_read == Event::kNone ? Event::kNone
                                            : execution_.events[each.paired_read].reads_from;
  };
  if (place < std::ssize(order)) {
    const Event& next = execution_.events[order[place]];
    if (next.thread != write.thread && source_of(next) == order[place - 1]) return false;
  }
  const int source = source_of(write);
  return source == Event::kNone || source == order[place - 1] ||
         execution_.events[order[place - 1]].thread == write.thread;
}

int Explorer::push(const Event& event) {
  if (execution_.size() == kMostEvents)
    throw Unknown{.reason = Unknown::Reason::kEvents, .number = kMostEvents};
  origins_before_.push_back(execution_.origins.size());
  execution_.events.emplace_back(event).pointee =
      event.doubt.bits == 0 ? Event::kNone : space_.location_of(event.value);
  execution_.has_bonds = execution_.has_bonds || event.bond != Bond::kNone;
  return execution_.size() - 1;
}

void Explorer::pop() {
  execution_.origins.resize(origins_before_.back());
  origins_before_.pop_back();
  execution_.events.pop_back();
}

Event Explorer::event_of(int thread, int cell, Tags tags) const {
  const Core& core = cores_[thread];
  return {.tags = tags,
          .thread = thread,
          .cell = cell,
          .where = core.step().where,
          .address = core.input(0).from,
          .control = core.control,
          .after_success = core.after_success};
}

void Explorer::perform(int thread) {
  static const Tags freeze = tag_named("FREEZE");
  const Step& step = cores_[thread].step();
  const bool is_fence = step.operation == Operation::kFence;
  if (is_fence && step.bond != Bond::kNone) {  // Decoder::either()
    for (const int value : {0, 1}) proceed(thread, {{value}}, Effect::kNone);
    return;
  }
  if (is_fence && (step.tags[0] & (tag::kSrcu | (freeze & evaluator_.model().tags))) == 0) {
    fence(thread, Event::kNone);
    return;
  }
  if (step.fill != Fill::kNone) return fill(thread);
  const int location = space_.location_of(cores_[thread].input(0).value);
  const int bytes =
      is_fence && location >= 0 ? subject_.test->locations[location].type.bytes : step.type.bytes;
  if (const std::optional<Halt> fault = fault_of(thread, bytes)) return halt(thread, *fault);
  const size_t cells = execution_.cells.size();
  const int cell = cell_at(thread, gathered_[thread].bytes, bytes);
  if (kBlocks.holds(execution_.cells[cell].address) && !note_heap_cell(thread, cell))
    return forget_cell(cells);
  if (is_fence) {
    fence(thread, cell);
  } else if (is_reading(step)) {
    read(thread, cell);
  } else {
    store(thread);
  }
  forget_cell(cells);
}

// A freeze and SRCU's events have a cell, and the latter hand an index on, but touch no memory.
void Explorer::fence(int thread, int cell) {
  const Word index = cores_[thread].input(1);
  Event event = event_of(thread, cell, tag::kFence | cores_[thread].step().tags[0]);
  event.set(index);
  event.data = index.from;
  const int number = push(event);
  const Origin origin = event.is(tag::kSrcuLock) ? execution_.only(number) : 0;
  proceed(thread, {index, {origin, origin}}, Effect::kNone);
  pop();
}

// Forks once for each write that the read can take now, and once more to wait for a later one.
void Explorer::read(int thread, int cell) {
  const Wait before = waits_[thread];
  const int first = newest_seen(thread, cell);
  // The order is as it was whenever a branch of the search has returned.
  const auto write_at = [&](int place) { return execution_.cells[cell].order[place]; };
  const int end = static_cast<int>(execution_.cells[cell].order.size());
  const bool may_wait = may_come(thread, cell);
  int choices = may_wait ? 1 : 0;
  for (int place = first; place < end; ++place)
    choices += write_at(place) >= before.declined ? 1 : 0;
  if (is_hopeless(choices)) return;
  waits_[thread] = {};
  for (int place = first; place < end; ++place) {
    const int write = write_at(place);
    const Datum value = execution_.events[write].datum();
    if (write >= before.declined && (!before.must_succeed || is_expected(thread, cell, value)))
      read_value(thread, cell, write, value);
  }
  if (may_wait) {
    waits_[thread] = {true, cell, execution_.size(), before.must_succeed};
    explore();
  }
  waits_[thread] = before;
}

bool Explorer::is_expected(int thread, int cell, const Datum& value) const {
  const int bytes = cores_[thread].step().type.bytes;
  return execution_.cells[cell].bytes < bytes ||
         is_equal(value, cores_[thread].input(1).part(0, bytes)) != Datum{};
}

void Explorer::read_value(int thread, int cell, int write, const Datum& value) {
  if (options_.script != nullptr && scripted(thread) != value) return;
  const Core& core = cores_[thread];
  const Step& step = core.step();
  const Gathered& before = gathered_[thread];
  const bool is_last = before.bytes + execution_.cells[cell].bytes == step.type.bytes;
  const bool differs = is_last && step.operation == Operation::kCas &&
                       is_equal(before.value.with_part(before.bytes, value),
                                core.input(1).part(0, step.type.bytes)) != Datum{1};
  add_read(thread, cell, write, value, Effect::kNone, differs);
  // A weak cas may fail for no reason.
  if (is_last && !differs && step.wrote != Step::kNoResult)
    add_read(thread, cell, write, value, Effect::kBadLuck, true);
}

void Explorer::add_read(int thread, int cell, int write, const Datum& value, Effect failure,
                        bool fails) {
  Core& core = cores_[thread];
  const Step& step = core.step();
  const bool updates = step.operation != Operation::kLoad && !fails;
  const bool finds_unlocked =
      step.operation == Operation::kLoad && step.is_on_lock && value == Datum{};
  const bool is_fenced = updates && step.tags[3] != 0;
  if (is_fenced) push(event_of(thread, Event::kNone, tag::kFence | step.tags[3]));
  const Gathered before = std::exchange(gathered_[thread], {});
  Event event = event_of(thread, cell, tag::kRead | step.tags[fails || finds_unlocked ? 2 : 0]);
  event.set(value);
  event.reads_from = write;
  event.bond = bond_at(thread, before.bytes);
  const int index = push(event);
  if (write == Event::kNone) guesses_.back().read = index;
  const Gathered now{before.bytes + execution_.cells[cell].bytes,
                     before.value.with_part(before.bytes, value),
                     execution_.join(before.origin, execution_.only(index))};
  const Word result{now.value.as(step.type),
                    {now.origin, now.origin},
                    0,
                    (contended_[thread] & location_bit(execution_.cells[cell].location)) != 0};
  const Heap::Mark mark = around_.heap.mark();
  if (now.bytes < step.type.bytes) {
    gathered_[thread] = now;
    explore();
  } else if (const auto [why, culprit] = check_cas(thread, result); why) {
    halt(thread, *why, culprit);
  } else if (updates) {
    update(thread, index, result);
  } else {
    const bool reserves = step.operation == Operation::kLoad && event.is(tag::kExclusive);
    const int reservation = std::exchange(core.reservation, reserves ? index : core.reservation);
    proceed(thread, result, failure);
    core.reservation = reservation;
  }
  around_.heap.undo_to(mark);
  gathered_[thread] = before;
  pop();
  if (is_fenced) pop();
}

std::pair<std::optional<Halt>, Word> Explorer::check_cas(int thread, const Word& found) {
  const Core& core = cores_[thread];
  if (core.step().operation != Operation::kCas) return {};
  const int bytes = core.step().type.bytes;
  const Word& expected = core.input(1);
  if (found.is_known() && expected.is_known()) return {};
  const Datum same = is_equal(found.part(0, bytes), expected.part(0, bytes));
  if (!same.is_known())
    return {halt_for(same), found.doubt.reason == same.doubt.reason ? found : expected};
  return {around_.heap.compare(found, expected, core.culprit()), found};
}

void Explorer::update(int thread, int read, const Word& old) {
  const Core& core = cores_[thread];
  const Step& step = core.step();
  const bool is_cas = step.operation == Operation::kCas;
  const Word expected = core.input(1);
  const Word operand = core.input(is_cas ? 2 : 1);
  const Origin origin = old.from.direct;
  Event event = event_of(thread, Event::kNone, tag::kWrite | step.tags[1]);
  event.set(updated(step.operation, step.type, old, operand));
  event.paired_read = read;
  event.data = operand.from;
  if (is_cas) {
    event.data.picked =
        execution_.join(event.data.picked, execution_.join(expected.from.picked, origin));
    if (subject_.is_kernel_source) event.control = execution_.join(event.control, expected.from);
  } else if (step.operation != Operation::kExchange) {
    event.data = execution_.join(event.data, {origin, origin});
  }
  Word result = old;
  const bool may_forward = is_cas && subject_.cas_may_forward;
  // Where a cas may forward, its result depends either on its read or on the expected value. If
  // that is a constant, the second way allows all that the first does, and is the only one tried.
  if (!may_forward || expected.from.picked != 0) write(thread, event, result);
  if (!may_forward) return;
  result.from = execution_.join(expected.from, {0, origin});
  write(thread, event, result);
}

void Explorer::store(int thread) {
  Core& core = cores_[thread];
  Event event = event_of(thread, Event::kNone, tag::kWrite | core.step().tags[1]);
  event.set(core.input(1));
  event.data = core.input(1).from;
  const bool is_conditional =
      event.is(tag::kExclusive) && !event.is(tag::kRmw) && core.step().bond == Bond::kNone;
  if (!is_conditional) {
    // The halves of a pair that is updated follow its reads.
    const Tags paired = event.tags & (tag::kExclusive | tag::kRmw);
    for (int index = execution_.size();
         paired != 0 && event.paired_read == Event::kNone && index-- > 0;) {
      const Event& read = execution_.events[index];
      if (read.thread == thread && read.is(tag::kRead) && read.is(paired))
        event.paired_read = index;
    }
    write(thread, event, {});
    return;
  }
  const int reservation = std::exchange(core.reservation, Core::kUsed);
  const bool is_plain = subject_.has_plain_conditionals;
  if (reservation == Event::kNone && !is_plain) throw Unknown{Unknown::Reason::kUnreserved};
  event.paired_read = reservation;
  const bool strays = is_plain && reservation >= 0 && !is_reserved(core, reservation);
  around_.has_strayed = around_.has_strayed || strays;
  const bool may_succeed = reservation >= 0 && !strays;
  if (may_succeed) {
    const Origin own = execution_.only(execution_.size());
    write(thread, event, {{0}, is_plain ? Sources{own, own} : Sources{}, own, true});
    execution_.origins.pop_back();
  }
  // It may always fail.
  proceed(thread, {{1}, {}, 0, true}, may_succeed ? Effect::kBadLuck : Effect::kNone);
  core.reservation = reservation;
}

// Whether the store-conditional is to the bytes that were reserved, whose `last` piece is given.
bool Explorer::is_reserved(const Core& core, int last) const {
  int first = last;
  for (int index = last; execution_.events[first].bond != Bond::kNone; --index) {
    if (execution_.events[index].thread == execution_.events[last].thread) first = index;
  }
  const Cell& lowest = execution_.cells[execution_.events[first].cell];
  const Cell& highest = execution_.cells[execution_.events[last].cell];
  const int64_t start = core.input(0).value;
  const int64_t end = start + core.step().type.bytes;
  if (end <= lowest.address || start >= highest.address + highest.bytes) return false;
  if (start != lowest.address || end != highest.address + highest.bytes)
    throw Unknown{Unknown::Reason::kReservationSize};
  return true;
}

int Explorer::read_beside(int last, int cell) const {
  for (int index = last; index >= 0; --index) {
    const Event& read = execution_.events[index];
    if (read.thread != execution_.events[last].thread) continue;
    if (read.cell == cell) return index;
    if (read.bond == Bond::kNone) break;
  }
  throw Unknown{Unknown::Reason::kUnreserved};
}

bool Explorer::is_repeat(int thread, int cell) const {
  if (!programs_[thread].stores_in_loop || options_.wanted != nullptr || !traits_.is_coherent ||
      !is_simple_store(cores_[thread].step()) ||
      !known_->may_repeat(execution_.cells[cell].address))
    return false;
  const auto newest = execution_.cells[cell].order.begin() + newest_seen(thread, cell);
  const Event& write = execution_.events[*newest];
  const Event& before = execution_.events[*(newest - 1)];
  return before.thread == thread && before.tags == write.tags && before.datum() == write.datum();
}

// From the piece at `offset` on.
void Explorer::write(int thread, const Event& whole, const Word& result, int offset,
                     bool has_changed) {
  const Step& step = cores_[thread].step();
  const size_t cells = execution_.cells.size();
  Event event = whole;
  event.cell = cell_at(thread, offset, step.type.bytes);
  event.bond = bond_at(thread, offset);
  const int bytes = execution_.cells[event.cell].bytes;
  if (kBlocks.holds(execution_.cells[event.cell].address)) note_heap_cell(thread, event.cell);
  event.set(whole.datum().part(offset, bytes));
  if (whole.paired_read != Event::kNone)
    event.paired_read = read_beside(whole.paired_read, event.cell);
  const auto go_on = [&] {
    const bool is_update = event.paired_read != Event::kNone;
    const bool changes =
        has_changed || (is_update ? execution_.events[event.paired_read].datum() != event.datum()
                                  : !is_repeat(thread, event.cell));
    if (offset + bytes < step.type.bytes)
      return write(thread, whole, result, offset + bytes, changes);
    proceed(thread, result,
            changes     ? Effect::kWrote
            : is_update ? Effect::kRewrote
                        : Effect::kRepeated);
  };
  place(thread, event, std::cref(go_on));
  forget_cell(cells);
}

// Twins can always be numbered so that their first writes, if to one cell, are in that order.
void Explorer::keep_twins_in_order(const Event& write, int& first, int& last) const {
  std::array<bool, limits::kThreads> has_written{};
  const std::vector<int>& order = execution_.cells[write.cell].order;
  int lowest = first;
  int highest = last;
  for (int index = 0; index < execution_.size(); ++index) {
    const Event& other = execution_.events[index];
    if (!other.is(tag::kWrite) || other.is(tag::kInitial)) continue;
    if (other.thread == write.thread) return;
    if (std::exchange(has_written.at(other.thread), true) || other.cell != write.cell ||
        options_.twins[other.thread] != options_.twins[write.thread])
      continue;
    const auto place =
        static_cast<int>(std::find(order.begin(), order.end(), index) - order.begin());
    if (other.thread < write.thread) lowest = std::max(lowest, place + 1);
    if (other.thread > write.thread) highest = std::min(highest, place);
  }
  first = lowest;
  last = highest;
}

// Forks once for each place in coherence order that the write can take.
void Explorer::place(int thread, const Event& event, const std::function<void()>& go_on) {
  // Not a reference, which a new cell would spoil.
  const auto order = [&]() -> std::vector<int>& { return execution_.cells[event.cell].order; };
  int first = newest_seen(thread, event.cell) + 1;
  int last = static_cast<int>(order().size());
  if (!options_.twins.empty()) keep_twins_in_order(event, first, last);
  int choices = 0;
  for (int place = first; place <= last; ++place) choices += may_go_at(event, place) ? 1 : 0;
  if (choices == 0 || is_hopeless(choices)) return;
  const int index = push(event);
  const Tags fence = cores_[thread].step().tags[3];
  if (fence != 0) push(event_of(thread, Event::kNone, tag::kFence | fence));
  for (int place = last; place >= first; --place) {
    if (!may_go_at(event, place)) continue;
    order().insert(order().begin() + place, index);
    if (may_cycle_) note_values(index);
    go_on();
    order().erase(order().begin() + place);
  }
  if (fence != 0) pop();
  pop();
}

}  // namespace fenceline::model
