#include "checker/replay/accesses.h"
#include "checker/replay/board.h"
#include "checker/replay/loops.h"
#include "checker/replay/symmetry.h"

namespace fenceline::replay {
namespace {

struct Staged {
  uintptr_t address;
  int size;
  bool is_write;
  Word value = 0;     // that is read or written
  Word original = 0;  // that memory is to hold again
};

struct Stage {
  uint64_t run = 0;
  std::vector<Staged> accesses;
  bool is_deferred = false;
};

std::array<Stage, trust::kMostThreads> stages;

Stage& own_stage() {
  Stage& stage = stages[running->id];
  if (std::exchange(stage.run, run_number) != run_number) {
    stage.accesses.clear();
    stage.is_deferred = false;
  }
  return stage;
}

// In pieces that are aligned, and each within one location.
void stage_racy_bytes(const Cell& cell, const Touch& touch) {
  for (unsigned rest = touch.bytes() & cell.racy_bytes; rest != 0;) {
    const unsigned first = std::countr_zero(rest);
    unsigned size = std::min<unsigned>(cell.widths[first],
                                       std::bit_floor(unsigned(std::countr_one(rest >> first))));
    while (first % size != 0) size /= 2;
    own_stage().accesses.push_back({cell.word + first, static_cast<int>(size), touch.is_write});
    rest &= ~(((1U << size) - 1) << first);
  }
}

Access plain_event(trust::Action action, const Staged& staged) {
  return {.operand = staged.value,
          .order = Order::kPlain,
          .failure = Order::kPlain,
          .action = action,
          .bytes = static_cast<uint8_t>(staged.size)};
}

// Other threads may run during the reads, so memory is changed only after the last.
[[gnu::noinline]] void open_stage() {
  Stage& stage = own_stage();
  for (Staged& each : stage.accesses) {
    if (!each.is_write)
      each.value = atomic_access(each.address, plain_event(trust::Action::kLoad, each)).old;
  }
  for (Staged& each : stage.accesses)
    each.original = load_word(pointer_to(each.address), each.size);
  for (const Staged& each : stage.accesses) {
    if (!each.is_write) store_word(pointer_to(each.address), each.size, each.value);
  }
  running->has_staged = true;
}

// Returns whether the search must restart.
[[gnu::always_inline]] inline bool touch_cell(const Touch& touch, bool may_be_unwritten,
                                              bool& is_racy) {
  Cell& cell = cell_at(touch.address);
  const bool must_restart = check_access(cell, touch);
  if ((cell.racy_bytes & touch.bytes()) != 0 && !is_solo) {
    stage_racy_bytes(cell, touch);
    is_racy = true;
    if ((touch.bytes() & ~cell.racy_bytes) == 0) return must_restart;
  }
  if (touch.is_write) {
    for (unsigned rest = touch.bytes() & ~cell.racy_bytes; (rest &= cell.atomic_bytes) != 0;
         rest &= rest - 1)
      unbind(*cell.locations[std::countr_zero(rest)]);
    before_plain_write(touch);
  } else {
    // What only the thread writes follows from the rest of its history.
    const uint64_t value = check_read(touch, may_be_unwritten);
    if (!running->private_stack.has(touch.address)) running->observe(value);
  }
  return must_restart;
}

}  // namespace

void any_plain_access(uintptr_t address, size_t size, bool is_write, uintptr_t code,
                      bool may_be_unwritten) {
  Thread& me = *running;
  bool is_racy = false;
  if (me.has_staged) {
    is_racy = std::exchange(own_stage().is_deferred, false) && !is_write;
    is_racy ? void(me.has_staged = false) : settle_staged();
  }
  if (me.is_among_joins) note_plain_access_among_joins(address, is_write);
  ++me.plain_accesses;
  bool must_restart = false;
  while (size > 0) {
    const size_t part = std::min(size, 8 - address % 8);
    must_restart |=
        touch_cell({address, static_cast<int>(part), is_write, code}, may_be_unwritten, is_racy);
    address += part;
    size -= part;
  }
  if (must_restart) restart();
  if (is_racy) open_stage();
}

void defer_write() {
  if (running->has_staged) own_stage().is_deferred = true;
}

void settle_staged() {
  running->has_staged = false;
  Stage& stage = own_stage();
  for (Staged& each : stage.accesses) {
    if (each.is_write) each.value = load_word(pointer_to(each.address), each.size);
  }
  for (const Staged& each : stage.accesses)
    store_word(pointer_to(each.address), each.size, each.original);
  for (const Staged& each : stage.accesses) {
    if (each.is_write) atomic_access(each.address, plain_event(trust::Action::kStore, each));
  }
  stage.accesses.clear();
  stage.is_deferred = false;
}

}  // namespace fenceline::replay
