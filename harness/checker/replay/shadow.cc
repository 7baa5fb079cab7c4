#include "checker/replay/shadow.h"

#include <cerrno>
#include <cstring>
#include <deque>

#include "checker/replay/board.h"
#include "checker/replay/tracing.h"
#include "checker/replay/watches.h"

namespace fenceline::replay {
namespace {

using Cause = Finding::Cause;

constexpr size_t kRecordsInChunk = 4096;

// Cells outlive a run, since the next will use the same addresses.
std::deque<Cell> all_cells;
std::vector<Cell*> buckets(4096);
std::vector<Cell*> kept_cells;
std::deque<std::array<Record, kRecordsInChunk>> record_chunks;
size_t chunks_used = 0;
Record *next_record = nullptr, *end_of_records = nullptr;

Cell*& bucket_of(uintptr_t word) {
  return buckets[(word / 8 + (word >> 30U) * 277) & (buckets.size() - 1)];
}

[[gnu::noinline]] Cell& new_cell(uintptr_t word) {
  if (all_cells.size() > buckets.size()) {
    buckets.assign(4 * buckets.size(), nullptr);
    for (Cell& cell : all_cells) cell.next_in_bucket = std::exchange(bucket_of(cell.word), &cell);
  }
  Cell& cell = all_cells.emplace_back();
  cell.word = word;
  cell.next_in_bucket = std::exchange(bucket_of(word), &cell);
  for (const Lesson& lesson : lessons) {
    if (lesson.kind > Lesson::Kind::kRacy || lesson.address / 16 != word / 16) continue;
    for (unsigned i = 0; i < 8; ++i) {
      if (word + i - lesson.address >= lesson.bytes) continue;
      cell.widths[i] = std::max<size_t>(cell.widths[i], lesson.bytes);
      if (lesson.kind == Lesson::Kind::kRacy) cell.racy_bytes |= 1U << i;
    }
  }
  return cell;
}

Record& new_record() {
  if (next_record == end_of_records) {
    if (chunks_used == record_chunks.size()) record_chunks.emplace_back();
    next_record = record_chunks[chunks_used++].data();
    end_of_records = next_record + kRecordsInChunk;
  }
  return *next_record++;
}

// An atomic access is judged by what precedes it in its thread. What it acquires cannot excuse it,
// as it could have read an older write.
bool happens_before(int thread, int done, const Touch& touch) {
  const int own = touch.event != nullptr ? touch.event->index : running->done;
  return thread == running->id || done < 0 ||
         graph().view_before(running->id, own).has(thread, done);
}

Party party_of(const Touch& touch) {
  if (touch.event != nullptr) return {.event = touch.event, .code = touch.code};
  return {touch.is_write ? Kind::kWrite : Kind::kRead,
          running->id,
          running->done,
          kStackHere,
          touch.address,
          touch.size,
          nullptr,
          touch.code};
}

Party party_of(const Cell& cell, const Record& record) {
  return {record.is_write ? Kind::kWrite : Kind::kRead,
          record.thread,
          record.done,
          record.stack,
          cell.word + std::countr_zero(record.bytes),
          std::popcount(record.bytes),
          nullptr,
          record.code};
}

Party party_of(Kind kind, const Block& block, const Block::Moment& moment) {
  return {kind, moment.thread, moment.done, moment.stack, block.start};
}

// Calls `visit` with each performed event of the cell's locations that has one of the bytes.
void for_each_event(const Cell& cell, uint8_t bytes, bool wants_reads, const auto& visit) {
  const trust::Location* last = nullptr;
  for (unsigned rest = cell.atomic_bytes & bytes; rest != 0; rest &= rest - 1) {
    const trust::Location* location = cell.locations[std::countr_zero(rest)];
    if (std::exchange(last, location) == location) continue;
    const auto visit_all = [&](const std::vector<Event*>& events) {
      for (const Event* event : events) {
        if (event->index < 0 || event->thread >= thread_count ||
            event->index >= threads[event->thread].done)
          continue;
        const int shift = static_cast<int>(cell.word - location->address);
        const uint32_t own = event->access.byte_set();
        const bool is_real = !event->is_read() || event->access.action != trust::Action::kStore;
        if (is_real && ((shift >= 0 ? own >> shift : own << -shift) & bytes) != 0) visit(*event);
      }
    };
    visit_all(location->writes);
    if (wants_reads) visit_all(location->reads);
  }
}

// Reports the race, and says whether its bytes are newly known to be racy.
[[gnu::noinline]] bool add_race(const Cell& cell, const Touch& touch, uint8_t shared,
                                const Party& other) {
  report(Cause::kRace, {party_of(touch), other});
  if ((shared & ~cell.racy_bytes) == 0) return false;
  const unsigned first = std::countr_zero(shared);
  const unsigned size = 1U << std::bit_width(first ^ (std::bit_width(shared) - 1U));
  if (learn({Lesson::Kind::kRacy, cell.word + (first & -size), size})) return true;
  note_gap(Unknown::Reason::kAfterFinding);
  return false;
}

// False if the access is to freed memory, where nothing else about it matters.
bool check_block(Cell& cell, const Touch& touch) {
  if (cell.block == nullptr) {
    Block* block = block_at(touch.address);
    if (block == nullptr || touch.address - block->start >= block->bytes + 32)
      fail(Cause::kWildPointer, "", party_of(touch));
    if (std::exchange(block->run, run_number) != run_number) block->cells = nullptr;
    cell.next_in_block = std::exchange(block->cells, &cell);
    cell.block = block;
  }
  const Block& block = *cell.block;
  if (touch.address + touch.size > block.start + block.bytes)
    fail(Cause::kOutOfBounds, "", party_of(touch));
  if (block.is_freed) {
    report(Cause::kUseAfterFree, {party_of(touch), party_of(Kind::kFree, block, block.freed)});
    return false;
  }
  if (!happens_before(block.made.thread, block.made.done, touch))
    report(Cause::kRace, {party_of(touch), party_of(Kind::kAllocate, block, block.made)});
  return true;
}

// The memory of system libraries is put back word by word. Returns false for errno, which each
// fibre has its own of.
[[gnu::noinline]] bool check_foreign(Cell& cell, const Touch& touch) {
  check_pointer(touch.address, touch.code);
  if (touch.address == address_of(&errno)) return false;
  if (!is_solo && !cell.is_kept && (touch.is_write || touch.event != nullptr)) {
    std::memcpy(&cell.value, pointer_to(cell.word), 8);
    cell.is_kept = true;
    kept_cells.push_back(&cell);
  }
  return true;
}

[[noreturn]] void share_local(int owner, uintptr_t word) {
  const size_t depth = stack_of(owner).end - word;
  std::atomic<size_t>& known = board->shared_depths[owner];
  for (size_t old = known; old < depth && !known.compare_exchange_weak(old, depth);) continue;
  restart();
}

void add_record(Cell& cell, const Touch& touch, Record* spare) {
  Thread& me = *running;
  // An access like an earlier one with no release between them has the same races.
  me.is_exposed |=
      (spare == nullptr || spare->done <= me.last_release) && !me.private_stack.has(touch.address);
  if (me.is_exposed) me.last_exposure = me.done;
  Record& record = spare != nullptr ? *spare : new_record();
  record = {spare != nullptr ? spare->next : std::exchange(cell.records, &record),
            touch.code,
            is_tracing ? capture_stack() : 0,
            static_cast<int16_t>(me.done),
            static_cast<uint8_t>(me.id),
            touch.bytes(),
            touch.is_write};
}

}  // namespace

Cell& cell_at(uintptr_t address) {
  const uintptr_t word = address & ~uintptr_t{7};
  Cell* cell = bucket_of(word);
  while (cell != nullptr && cell->word != word) cell = cell->next_in_bucket;
  if (cell == nullptr) cell = &new_cell(word);
  if (cell->run == run_number) return *cell;
  cell->run = run_number;
  cell->records = nullptr;
  cell->block = nullptr;
  cell->atomic_bytes = 0;
  cell->is_watched = cell->is_kept = false;
  cell->value = 0;
  return *cell;
}

void reset_shadow() {
  for (const Cell* cell : kept_cells) {
    if (std::memcmp(pointer_to(cell->word), &cell->value, 8) != 0)
      std::memcpy(pointer_to(cell->word), &cell->value, 8);
  }
  kept_cells.clear();
  chunks_used = 0;
  next_record = end_of_records = nullptr;
  ++run_number;
}

bool check_access(Cell& cell, const Touch& touch) {
  const Thread& me = *running;
  if (kRegions.has(touch.address)) {
    const int owner = owner_of(touch.address);
    if (touch.address >= heap_of(owner).start) {
      if (!check_block(cell, touch)) return false;
    } else if (owner != me.id) {
      if (owner < thread_count && threads[owner].state == Thread::State::kEnded)
        report(Cause::kUseAfterReturn, {party_of(touch)});
      if (private_stacks[owner].has(touch.address)) share_local(owner, cell.word);
      note_visit(touch.address, touch.event != nullptr ? touch.event->index : me.done);
    }
  } else if (!image.whole.has(touch.address) && !check_foreign(cell, touch)) {
    return false;
  }
  if (cell.is_watched) check_watches(cell, touch);
  const uint8_t bytes = touch.bytes();
  const bool is_plain = touch.event == nullptr;
  bool has_learnt_more = false;
  Record* spare = nullptr;
  for (Record** link = &cell.records; *link != nullptr;) {
    Record& record = **link;
    if (record.thread == me.id) {
      if (record.bytes == bytes && record.is_write == touch.is_write) spare = &record;
    } else if ((record.bytes & bytes) != 0 && (record.is_write || touch.is_write) &&
               !happens_before(record.thread, record.done, touch)) {
      has_learnt_more |= add_race(cell, touch, record.bytes & bytes, party_of(cell, record));
    } else if (is_plain && touch.is_write && (record.bytes & ~bytes) == 0) {
      *link = record.next;  // whatever races with it later races with this write too
      continue;
    }
    link = &record.next;
  }
  if (!is_plain) return has_learnt_more;
  for_each_event(cell, bytes, touch.is_write, [&](const Event& event) {
    if (event.order != Order::kPlain && !happens_before(event.thread, event.index, touch))
      has_learnt_more |= add_race(cell, touch, bytes & cell.atomic_bytes, {.event = &event});
  });
  add_record(cell, touch, spare);
  return has_learnt_more;
}

void check_written(const Touch& touch, uint64_t value) {
  if (value != kUnwritten >> (64 - 8 * touch.size) || request.zeroes_memory ||
      !kRegions.has(touch.address))
    return;
  const Cell& cell = cell_at(touch.address);
  // Copying an unwritten member, or updating a bit-field, does no harm. So unless the read is of
  // something that another thread has just made, what counts is whether its value changes anything.
  const int maker = cell.block != nullptr ? cell.block->made.thread : owner_of(touch.address);
  bool is_certain =
      maker != running->id && (cell.block != nullptr ? cell.block->made.done >= 0 : maker != 0);
  for (const Record* record = cell.records; record != nullptr; record = record->next)
    is_certain &= !record->is_write || (record->bytes & touch.bytes()) == 0;
  is_certain ? report(Cause::kUnwritten, {party_of(touch)}) : suspect(party_of(touch));
}

void check_free(const Block& block) {
  const Thread& me = *running;
  const Party own{Kind::kFree, me.id, me.done, kStackHere, block.start};
  if (block.is_freed) {
    report(Cause::kDoubleFree, {own, party_of(Kind::kFree, block, block.freed)});
    return;
  }
  if (block.made.done >= 0 && !is_ordered(me, block.made.thread, block.made.done))
    report(Cause::kRace, {own, party_of(Kind::kAllocate, block, block.made)});
  for (const Cell* cell = block.run == run_number ? block.cells : nullptr; cell != nullptr;
       cell = cell->next_in_block) {
    for (const Record* record = cell->records; record != nullptr; record = record->next) {
      if (!is_ordered(me, record->thread, record->done))
        report(Cause::kUseAfterFree, {party_of(*cell, *record), own});
    }
    for_each_event(*cell, 0xFF, true, [&](const Event& event) {
      if (!is_ordered(me, event.thread, event.index))
        report(Cause::kUseAfterFree, {{.event = &event}, own});
    });
  }
}

void check_stack_at_end() {
  const Thread& me = *running;
  const auto is_late = [&](int t) { return !is_ordered(me, t, me.visitors.counts[t] - 1); };
  bool has_late_visit = false;
  for (int t = 0; t < thread_count; ++t) has_late_visit |= me.visitors.counts[t] > 0 && is_late(t);
  if (!has_late_visit) return;
  for (const Cell& cell : all_cells) {
    if (cell.run != run_number || !kRegions.has(cell.word) || owner_of(cell.word) != me.id ||
        is_in_heap(cell.word))
      continue;
    for (const Record* record = cell.records; record != nullptr; record = record->next) {
      if (!is_ordered(me, record->thread, record->done))
        report(Cause::kUseAfterReturn, {party_of(cell, *record)});
    }
    for_each_event(cell, 0xFF, true, [&](const Event& event) {
      if (!is_ordered(me, event.thread, event.index))
        report(Cause::kUseAfterReturn, {{.event = &event}});
    });
  }
}

void forget_accesses(Block& block) {
  for (Cell* cell = block.run == run_number ? block.cells : nullptr; cell != nullptr;
       cell = cell->next_in_block) {
    cell->records = nullptr;
    cell->atomic_bytes = 0;
  }
}

void unbind(const trust::Location& location) {
  for (int i = 0; i < location.bytes; i += 8) {
    const Touch part{location.address + i, std::min(location.bytes, 8), false, 0};
    cell_at(part.address).atomic_bytes &= ~part.bytes();
  }
}

bool is_written_by_others(uintptr_t address) {
  if (running->private_stack.has(address) && !running->private_cells.has(address)) return false;
  const Cell& cell = cell_at(address);
  const unsigned bit = 1U << (address % 8);
  for (const Record* record = cell.records; record != nullptr; record = record->next) {
    if (record->is_write && record->thread != running->id && (record->bytes & bit) != 0)
      return true;
  }
  return (cell.atomic_bytes & bit) != 0;
}

}  // namespace fenceline::replay
