#include "checker/replay/accesses.h"
#include "checker/replay/board.h"
#include "checker/replay/findings.h"
#include "checker/replay/loops.h"

namespace fenceline::replay {
namespace {

using trust::Action;
using trust::Location;

// Calls `visit` with the one or two cells of an aligned range, and the range's part in each.
void for_each_cell(uintptr_t address, int size, const auto& visit) {
  for (int i = 0; i < size; i += 8)
    visit(cell_at(address + i), Touch{address + i, std::min(size, 8), false, 0});
}

void* memory_of(uintptr_t address) {
  return is_stand_in(address) ? static_cast<void*>(&cell_at(address).value) : pointer_to(address);
}

void bind(Location& location) {
  location.run = run_number;
  location.stored = 0;
  running->need_cells(location.address & ~uintptr_t{7}, std::max(location.bytes, 8));
  location.memory = memory_of(location.address);
  for_each_cell(location.address, location.bytes, [&](Cell& cell, const Touch& part) {
    cell.atomic_bytes |= part.bytes();
    std::fill_n(&cell.locations[part.address % 8], part.size, &location);
  });
}

[[noreturn]] void widen(uintptr_t address, int size) {
  if (learn({Lesson::Kind::kOneLocation, address & -uintptr_t(size), size_t(size)})) restart();
  give_up(Unknown::Reason::kMixedSizes, "memory");
}

// How many bytes the location of this access has.
int width_for(uintptr_t address, int size) {
  int width = size;
  for_each_cell(address, size, [&](const Cell& cell, const Touch& part) {
    if (load_word(cell.widths.data(), 8) == 0) return;
    for (int i = 0; i < part.size; ++i) {
      const int known = cell.widths[part.address % 8 + i];
      if (known != 0 && known < size) widen(address, size);
      width = std::max(width, known);
    }
  });
  return width;
}

Location& location_at(uintptr_t address, int size) {
  Location* found = nullptr;
  for_each_cell(address, size, [&](const Cell& cell, const Touch& part) {
    for (unsigned rest = part.bytes(); found == nullptr && (rest &= cell.atomic_bytes) != 0;
         rest &= rest - 1) {
      Location& location = *cell.locations[std::countr_zero(rest)];
      if (load_word(location.memory, location.bytes) != location.writes.back()->value) {
        unbind(location);  // code that is not instrumented has made a new object there
      } else if (location.bytes != size) {
        widen(address, std::max(location.bytes, size));
      } else {
        found = &location;
      }
    }
  });
  if (found != nullptr) return *found;
  Location& location = graph().new_location(address, size, load_word(memory_of(address), size));
  bind(location);
  return location;
}

Event& add_event(uintptr_t address, Access access, uintptr_t code) {
  Thread& me = *running;
  const int width = width_for(address, access.bytes);
  access.offset = address & (width - 1U);
  address -= access.offset;
  if (!is_stand_in(address) && !image.is_programs(address)) check_pointer(address, code);
  const bool reads = access.action != Action::kStore || width != access.bytes;
  if (reads) {
    me.next_read = &access;
    me.next_memory = memory_of(address);
    me.next_bytes = width;
  }
  take_turn(reads ? Event::Kind::kRead : Event::Kind::kWrite);
  me.next_read = nullptr;
  Location& location = location_at(address, width);
  if (width != access.bytes && access.order != Order::kPlain && !board->has_mixed_sizes)
    board->has_mixed_sizes = true;
  return reads ? search.add_read(me.id, location, access, me.history ^ me.side_history)
               : search.add_write(me.id, location, access);
}

void check_event(uintptr_t address, const Event& event, bool is_write, uintptr_t code) {
  bool must_restart = false;
  for_each_cell(address, event.access.bytes, [&](Cell& cell, Touch part) {
    part = {part.address, part.size, is_write, code, &event};
    must_restart |= check_access(cell, part);
    if (event.is_read() && event.source->index < 0 && event.access.action != Action::kStore)
      check_written(part, event.result >> (8 * (part.address - address)));
  });
  if (must_restart) restart();
}

Outcome access_alone(uintptr_t address, const Access& access, uintptr_t code) {
  if (!is_stand_in(address))
    plain_access(address, access.bytes, false, code, access.action == Action::kStore);
  void* const memory = memory_of(address);
  const Word old = load_word(memory, access.bytes);
  const bool has_succeeded = access.succeeds(old, 0);
  if (access.awaits && !has_succeeded) wait_after_last_read();
  if (has_succeeded && access.can_write() && !is_stand_in(address)) {
    plain_access(address, access.bytes, true, code);
    store_word(memory, access.bytes, access.written(old, 0));
  }
  return {old, has_succeeded};
}

// The thread has taken the event, and its write if it has one.
[[gnu::always_inline]] inline Outcome finish_access(Thread& me, const Event& event) {
  if (event.is_read()) {
    me.observe(event);
    me.is_exposed = false;
    if (!event.has_succeeded) {
      if (event.variant != 0) me.last_spurious = event.index;
      if (event.access.awaits) wait_after_last_read();
    }
    if (!event.writes) return {event.result, event.has_succeeded};
  }
  const Event& write = event.writes ? *(&event + 1) : event;
  Location& location = *event.location;
  if (write.position > location.stored) {
    location.stored = write.position;
    store_word(location.memory, location.bytes, write.value);
  }
  me.last_release = write.index;
  if (me.has_round_without_write && !write.is_idle_update()) after_first_write(write);
  return {event.result, true};
}

void take(Thread& me, const Event& event, uintptr_t address, Action action) {
  Location* location = event.location;
  if (location == nullptr || location->address + event.access.offset != address ||
      event.access.action != action)
    diverge();
  if (location->run != run_number) bind(*location);
  perform(event);
  me.done += event.writes ? 1 : 0;
}

[[gnu::noinline]] Outcome checked_access(uintptr_t address, const Access& access, uintptr_t code) {
  Thread& me = *running;
  if (access.order != Order::kPlain) settle();
  if ((address & (access.bytes - 1U)) != 0) {
    check_pointer(address, code);
    fail(Finding::Cause::kMisaligned);
  }
  if (is_solo && access.action != Action::kWeakCompareExchange)
    return access_alone(address, access, code);
  leave_solo();
  const Event& event = is_replaying() ? *take_turn(graph().at(me.id, me.done).kind)
                                      : add_event(address, access, code);
  if (search.has_strayed()) end_run(Ending::kAbandoned);
  take(me, event, address, access.action);
  if (access.order != Order::kPlain && !is_stand_in(address))
    check_event(address, event, event.is_write() || event.writes, code);
  return finish_access(me, event);
}

}  // namespace

Outcome atomic_access(uintptr_t address, const Access& access, uintptr_t code) {
  Thread& me = *running;
  if (!is_replaying() || me.has_staged || is_tracing) return checked_access(address, access, code);
  // What is replayed was checked when it was new. Only the last step can have changed since.
  const Event& event = graph().at(me.id, me.done);
  if (&event == graph().steps().back() || !image.is_programs(address))
    return checked_access(address, access, code);
  take_turn(event.kind);
  take(me, event, address, access.action);
  note_visit(address, event.index);
  return finish_access(me, event);
}

}  // namespace fenceline::replay
