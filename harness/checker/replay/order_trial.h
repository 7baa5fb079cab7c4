// Gives marked atomic accesses the orders of the request's OrderTrial. See ir/order_marks.h.
#pragma once

#include "checker/replay/board.h"
#include "checker/replay/threads.h"

namespace fenceline::replay {

// The access comes once the rest of its expression has been evaluated, so marks are a stack. One
// with an `address` is only for an access there.
void push_mark(int mark, Order written, int origin, uintptr_t address);

// For each of the program's own atomic accesses, before it is made.
void apply_mark(uintptr_t address, Access& access);

// The order that a marked fence is to have.
Order order_of_fence(int mark, Order written, int origin);

// At the end of a run. rc20 lets no read take a write that follows from it. Unless the read also
// happens before that write, C++ does let it, and Arm and POWER may.
void note_possible_load_buffering();

}  // namespace fenceline::replay
