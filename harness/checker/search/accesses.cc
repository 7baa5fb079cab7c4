#include "checker/search/accesses.h"

#include <algorithm>
#include <utility>

#include "checker/search/symmetry.h"

namespace fenceline::model {

using Effect = ThreadRunner::Effect;

AccessBuilder::AccessBuilder(SearchState& state, Search& search, Options options)
    : state_(state),
      search_(search),
      options_(std::move(options)),
      gathered_(state.programs.size()),
      contended_(state.programs.size()) {
  for (size_t thread = 0; thread < contended_.size(); ++thread) {
    for (size_t other = 0; other < contended_.size(); ++other)
      contended_[thread] |= other == thread ? 0 : state.programs[other].may_write[0];
  }
}

Event AccessBuilder::event_of(int thread, int cell, Tags tags) const {
  const ThreadRunner& runner = runners_[thread];
  return {.tags = tags,
          .thread = thread,
          .cell = cell,
          .where = runner.step().where,
          .address = runner.input(0).from,
          .control = runner.control,
          .after_success = runner.after_success};
}

void AccessBuilder::set_value(Event& event, const Datum& value) const {
  event.set(value);
  event.pointee = value.is_known() ? Event::kNone : state_.space.location_of(value.value);
}

int AccessBuilder::cell_at(int thread, int offset, int bytes) {
  const int64_t address = runners_[thread].input(0).value;
  return cell_for(address + offset,
                  splitter_.size_of_piece(address, runners_[thread].access(), offset, bytes));
}

int AccessBuilder::cell_for(int64_t address, int bytes) {
  if (const std::optional<int> cell = splitter_.find_cell(execution_, address, bytes)) return *cell;
  Event initial;
  set_value(initial, state_.space.initial(address, bytes));
  return execution_.add_cell({address, bytes, state_.space.location_of(address)}, initial);
}

std::optional<Datum> AccessBuilder::scripted(int thread) const {
  const std::vector<Datum>& values = options_.script->at(thread);
  const size_t reads = std::ranges::count_if(execution_.events, [&](const Event& event) {
    return event.thread == thread && event.is(tag::kRead);
  });
  return reads < values.size() ? std::optional(values[reads]) : std::nullopt;
}

void AccessBuilder::halt(int thread, const Halt& why, const Word& operand) {
  const ThreadRunner saved = runners_[thread];
  runners_[thread].halt(why, operand);
  search_.explore();
  runners_[thread] = saved;
}

void AccessBuilder::perform(int thread) {
  const step::Access& access = runners_[thread].access();
  if (access.is_fence() && (access.tags.fence & options_.fences_with_cells) == 0)
    return fence(thread, Event::kNone);
  const Word& pointer = runners_[thread].input(0);
  const int location = access.is_fence() ? state_.space.location_of(pointer.value) : -1;
  const int bytes =
      location >= 0 ? state_.subject.test->locations[location].type.bytes : access.type.bytes;
  if (const std::optional<Halt> fault = splitter_.check(pointer, access, bytes))
    return halt(thread, *fault);
  const size_t cells = execution_.cells.size();
  const int cell = cell_at(thread, gathered_[thread].bytes, bytes);
  if (access.is_fence()) {
    fence(thread, cell);
  } else if (access.reads()) {
    read(thread, cell);
  } else {
    store(thread);
  }
  execution_.keep_cells(cells);
}

// A freeze and SRCU's events have a cell, and the latter hand an index on, but touch no memory.
void AccessBuilder::fence(int thread, int cell) {
  const Word index = runners_[thread].input(1);
  Event event = event_of(thread, cell, tag::kFence | runners_[thread].access().tags.fence);
  set_value(event, index);
  event.data = index.from;
  const int number = execution_.add(event);
  const Origin origin = event.is(tag::kSrcuLock) ? execution_.only(number) : 0;
  search_.proceed(thread, {index, {origin, origin}}, Effect::kNone);
  execution_.remove_last();
}

// Forks once for each write that the read can take now, and once more to wait for a later one.
void AccessBuilder::read(int thread, int cell) {
  const Wait before = state_.waits[thread];
  const int first = execution_.newest_seen(thread, cell);
  // The order is as it was whenever a branch of the search has returned.
  const auto write_at = [&](int place) { return execution_.cells[cell].order[place]; };
  const int end = static_cast<int>(execution_.cells[cell].order.size());
  const bool may_wait = state_.may_come(thread, cell);
  int choices = may_wait ? 1 : 0;
  for (int place = first; place < end; ++place)
    choices += write_at(place) >= before.declined ? 1 : 0;
  if (search_.is_hopeless(choices)) return;
  state_.waits[thread] = {};
  for (int place = first; place < end; ++place) {
    const int write = write_at(place);
    const Datum value = execution_.events[write].datum();
    if (write >= before.declined &&
        (!before.must_succeed || state_.is_expected(thread, cell, value)))
      read_value(thread, cell, write, value);
  }
  if (may_wait) {
    state_.waits[thread] = {true, cell, execution_.size(), before.must_succeed};
    search_.explore();
  }
  state_.waits[thread] = before;
}

void AccessBuilder::read_value(int thread, int cell, int write, const Datum& value) {
  if (options_.script != nullptr && scripted(thread) != value) return;
  const ThreadRunner& runner = runners_[thread];
  const step::Access& access = runner.access();
  const Gathered& before = gathered_[thread];
  const bool is_last = before.bytes + execution_.cells[cell].bytes == access.type.bytes;
  const bool differs = is_last && access.operation == Operation::kCas &&
                       is_equal(before.value.with_part(before.bytes, value),
                                runner.input(1).part(0, access.type.bytes)) != Datum{1};
  add_read(thread, cell, write, value, Effect::kNone, differs);
  // A weak cas may fail for no reason.
  if (is_last && !differs && access.wrote != kNoRegister)
    add_read(thread, cell, write, value, Effect::kBadLuck, true);
}

void AccessBuilder::add_read(int thread, int cell, int write, const Datum& value, Effect failure,
                             bool fails) {
  ThreadRunner& runner = runners_[thread];
  const step::Access& access = runner.access();
  const bool updates = access.operation != Operation::kLoad && !fails;
  const bool finds_unlocked =
      access.operation == Operation::kLoad && access.is_on_lock && value == Datum{};
  const bool is_fenced = updates && access.tags.fence != 0;
  if (is_fenced) execution_.add(event_of(thread, Event::kNone, tag::kFence | access.tags.fence));
  const Gathered before = std::exchange(gathered_[thread], {});
  Event event =
      event_of(thread, cell,
               tag::kRead | (fails || finds_unlocked ? access.tags.failed_read : access.tags.read));
  set_value(event, value);
  event.reads_from = write;
  event.grouping = splitter_.grouping_of_piece(runner.input(0).value, access, before.bytes);
  const int index = execution_.add(event);
  if (write == Event::kNone) state_.guesses.back().read = index;
  const Gathered now{before.bytes + execution_.cells[cell].bytes,
                     before.value.with_part(before.bytes, value),
                     execution_.join(before.origin, execution_.only(index))};
  const Word result{now.value.as(access.type),
                    {now.origin, now.origin},
                    0,
                    (contended_[thread] & location_bit(execution_.cells[cell].location)) != 0};
  if (now.bytes < access.type.bytes) {
    gathered_[thread] = now;
    search_.explore();
  } else if (const auto [why, culprit] = check_cas(thread, result); why) {
    halt(thread, *why, culprit);
  } else if (updates) {
    update(thread, index, result);
  } else {
    const bool reserves = access.operation == Operation::kLoad && event.is(tag::kExclusive);
    const int reservation =
        std::exchange(runner.reservation, reserves ? index : runner.reservation);
    search_.proceed(thread, result, failure);
    runner.reservation = reservation;
  }
  gathered_[thread] = before;
  execution_.remove_last();
  if (is_fenced) execution_.remove_last();
}

std::pair<std::optional<Halt>, Word> AccessBuilder::check_cas(int thread, const Word& found) {
  const ThreadRunner& runner = runners_[thread];
  if (runner.access().operation != Operation::kCas) return {};
  const int bytes = runner.access().type.bytes;
  const Word& expected = runner.input(1);
  if (found.is_known() && expected.is_known()) return {};
  const Datum same = is_equal(found.part(0, bytes), expected.part(0, bytes));
  if (!same.is_known())
    return {halt_for(same), found.doubt.reason == same.doubt.reason ? found : expected};
  return {};
}

void AccessBuilder::update(int thread, int read, const Word& old) {
  const ThreadRunner& runner = runners_[thread];
  const step::Access& access = runner.access();
  const bool is_cas = access.operation == Operation::kCas;
  const Word expected = runner.input(1);
  const Word operand = runner.input(is_cas ? 2 : 1);
  const Origin origin = old.from.direct;
  Event event = event_of(thread, Event::kNone, tag::kWrite | access.tags.write);
  set_value(event, updated(access.operation, access.type, old, operand));
  event.paired_read = read;
  event.data = operand.from;
  if (is_cas) {
    event.data.picked =
        execution_.join(event.data.picked, execution_.join(expected.from.picked, origin));
    if (state_.subject.is_kernel_source)
      event.control = execution_.join(event.control, expected.from);
  } else if (access.operation != Operation::kExchange) {
    event.data = execution_.join(event.data, {origin, origin});
  }
  Word result = old;
  const bool may_forward = is_cas && state_.subject.cas_may_forward;
  // Where a cas may forward, its result depends either on its read or on the expected value. If
  // that is a constant, the second way allows all that the first does, and is the only one tried.
  if (!may_forward || expected.from.picked != 0) write(thread, event, result);
  if (!may_forward) return;
  result.from = execution_.join(expected.from, {0, origin});
  write(thread, event, result);
}

void AccessBuilder::store(int thread) {
  ThreadRunner& runner = runners_[thread];
  Event event = event_of(thread, Event::kNone, tag::kWrite | runner.access().tags.write);
  set_value(event, runner.input(1));
  event.data = runner.input(1).from;
  const bool is_conditional = event.is(tag::kExclusive) && !event.is(tag::kRmw) &&
                              runner.access().grouping == Grouping::kNone;
  if (!is_conditional) {
    // The halves of a pair that is updated follow its reads.
    const Tags paired = event.tags & (tag::kExclusive | tag::kRmw);
    if (paired != 0) event.paired_read = execution_.last_read(thread, paired);
    write(thread, event, {});
    return;
  }
  const int reservation = std::exchange(runner.reservation, ThreadRunner::kUsed);
  const bool is_plain = state_.subject.has_plain_conditionals;
  if (reservation == Event::kNone && !is_plain) throw Unknown{Reason::kUnreserved};
  event.paired_read = reservation;
  const bool strays = is_plain && reservation >= 0 && !is_reserved(runner, reservation);
  state_.has_strayed = state_.has_strayed || strays;
  const bool may_succeed = reservation >= 0 && !strays;
  if (may_succeed) {
    const Origin own = execution_.only(execution_.size());
    write(thread, event, {{0}, is_plain ? Sources{own, own} : Sources{}, own, true});
    execution_.origins.pop_back();
  }
  // It may always fail.
  search_.proceed(thread, {{1}, {}, 0, true}, may_succeed ? Effect::kBadLuck : Effect::kNone);
  runner.reservation = reservation;
}

bool AccessBuilder::is_reserved(const ThreadRunner& runner, int last) const {
  const auto [begin, end] = execution_.extent_of(last);
  const int64_t start = runner.input(0).value;
  const int bytes = runner.access().type.bytes;
  if (start + bytes <= begin || start >= end) return false;
  if (start != begin || start + bytes != end) throw Unknown{Reason::kReservationSize};
  return true;
}

bool AccessBuilder::is_repeat(int thread, int cell) const {
  if (!state_.programs[thread].stores_in_loop || !options_.finds_repeats ||
      !execution_.axioms().is_coherent || !is_simple_store(runners_[thread].step()) ||
      !state_.known.may_repeat(execution_.cells[cell].address))
    return false;
  const auto newest = execution_.cells[cell].order.begin() + execution_.newest_seen(thread, cell);
  const Event& write = execution_.events[*newest];
  const Event& before = execution_.events[*(newest - 1)];
  return before.thread == thread && before.tags == write.tags && before.datum() == write.datum();
}

void AccessBuilder::write(int thread, const Event& whole, const Word& result, int offset,
                          bool has_changed) {
  const step::Access& access = runners_[thread].access();
  const size_t cells = execution_.cells.size();
  Event event = whole;
  event.cell = cell_at(thread, offset, access.type.bytes);
  event.grouping = splitter_.grouping_of_piece(runners_[thread].input(0).value, access, offset);
  const int bytes = execution_.cells[event.cell].bytes;
  set_value(event, whole.datum().part(offset, bytes));
  if (whole.paired_read != Event::kNone) {
    event.paired_read = execution_.read_beside(whole.paired_read, event.cell);
    if (event.paired_read == Event::kNone) throw Unknown{Reason::kUnreserved};
  }
  const auto go_on = [&] {
    const bool is_update = event.paired_read != Event::kNone;
    const bool changes =
        has_changed || (is_update ? execution_.events[event.paired_read].datum() != event.datum()
                                  : !is_repeat(thread, event.cell));
    if (offset + bytes < access.type.bytes)
      return write(thread, whole, result, offset + bytes, changes);
    search_.proceed(thread, result,
                    changes     ? Effect::kWrote
                    : is_update ? Effect::kRewrote
                                : Effect::kRepeated);
  };
  place(thread, event, std::cref(go_on));
  execution_.keep_cells(cells);
}

void AccessBuilder::place(int thread, const Event& event, const std::function<void()>& go_on) {
  // Not a reference, which a new cell would spoil.
  const auto order = [&]() -> std::vector<int>& { return execution_.cells[event.cell].order; };
  const Places free = execution_.places_for(event);
  const auto [first, last] =
      options_.twins.empty() ? free : places_among_twins(options_.twins, execution_, event, free);
  int choices = 0;
  for (int place = first; place <= last; ++place)
    choices += execution_.may_go_at(event, place) ? 1 : 0;
  if (choices == 0 || search_.is_hopeless(choices)) return;
  const int index = execution_.add(event);
  const Tags fence = runners_[thread].access().tags.fence;
  if (fence != 0) execution_.add(event_of(thread, Event::kNone, tag::kFence | fence));
  for (int place = last; place >= first; --place) {
    if (!execution_.may_go_at(event, place)) continue;
    order().insert(order().begin() + place, index);
    search_.note_write(index);
    go_on();
    order().erase(order().begin() + place);
  }
  if (fence != 0) execution_.remove_last();
  execution_.remove_last();
}

}  // namespace fenceline::model
