// The program's allocator. A freed block keeps its address, so that any later use of it is seen.
#pragma once

#include "checker/replay/address_space.h"
#include "ir/exploration.h"

namespace fenceline::replay {

struct Cell;

struct Block {
  // By whom, after how many of its events, and where; -1 for before the checkpoint.
  struct Moment {
    int thread = 0;
    int done = -1;
    int stack = 0;  // see capture_stack()
  };

  uintptr_t start = 0;
  size_t bytes = 0;
  Moment made{}, freed{};
  bool is_freed = false;
  bool is_state = false;  // of a C or C++ test
  uint64_t run = 0;       // that `cells` is of
  Cell* cells = nullptr;
};

// Null if no real allocator would give that much.
void* allocate(size_t bytes, size_t alignment = 16);
void deallocate(void* pointer);

// How many the running thread has allocated.
size_t own_blocks();

// The block that the address is in, or in the gap after; or null.
Block* block_at(uintptr_t address);
Spot spot_of(const Block& block);

// The part of main()'s heap that is in use.
Range checkpoint_heap();
void reset_heap();

// At the end of a run. A program can tell whether an address is reused only by comparing a pointer
// that dangles, so only blocks that an atomic access may compare in that way are offered again.
void look_for_reusable_blocks();

}  // namespace fenceline::replay
