// What is known of each eight bytes of the program's memory in this run: who accessed them last,
// and which atomic locations they hold. Races and misuse of the heap are found here.
#pragma once

#include "checker/replay/heap.h"
#include "checker/replay/threads.h"

namespace fenceline::replay {

// A plain access.
struct Record {
  Record* next;
  uintptr_t code;
  int stack;
  int16_t done;  // its thread's events before it
  uint8_t thread;
  uint8_t bytes;  // a bit for each
  bool is_write;
};

struct Cell {
  uintptr_t word;
  uint64_t run;
  Cell* next_in_bucket;
  Record* records;
  Block* block;
  uint8_t atomic_bytes;           // a bit for each that has a location
  uint8_t racy_bytes;             // whose plain accesses are events
  bool is_watched;                // see watches.h
  bool is_kept;                   // it is a system library's, and `value` is what to put back
  std::array<uint8_t, 8> widths;  // of the location that each byte must be part of, or 0
  uint64_t value;                 // also the memory of a stand-in
  Cell* next_in_block;
  std::array<trust::Location*, 8> locations;
};

// An access, or its part that is in one cell.
struct Touch {
  uintptr_t address;
  int size;
  bool is_write;
  uintptr_t code;
  const Event* event = nullptr;  // null if it is plain

  [[nodiscard]] uint8_t bytes() const { return ((1U << size) - 1) << (address % 8); }
};

// A location that the program cannot reach, for the state of a futex and the like.
inline constexpr uintptr_t kStandInBit = uintptr_t{1} << 60U;
inline uintptr_t stand_in_for(uintptr_t address) { return kStandInBit | address << 1U; }
inline bool is_stand_in(uintptr_t address) { return address >> 56U == kStandInBit >> 56U; }

Cell& cell_at(uintptr_t address);
void reset_shadow();

// Reports what is wrong with the access, and records a plain one. True if it has learnt of racy
// bytes, so that the search must restart.
bool check_access(Cell& cell, const Touch& touch);
// Reports a read of `value` from memory that nothing has written.
void check_written(const Touch& touch, uint64_t value);
// These report accesses by other threads that do not happen before the memory's end.
void check_free(const Block& block);
void check_stack_at_end();

// Notes an access to another thread's stack, for that check.
inline void note_visit(uintptr_t address, int done) {
  if (kRegions.has(address) && !is_in_heap(address))
    threads[owner_of(address)].visitors.counts[running->id] = static_cast<int16_t>(done + 1);
}

void forget_accesses(Block& block);
// The next atomic access to its bytes starts a new location.
void unbind(const trust::Location& location);

// Whether its value can change without a plain write by the running thread.
bool is_written_by_others(uintptr_t address);

}  // namespace fenceline::replay
