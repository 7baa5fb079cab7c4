// Finds the rounds of loops that change nothing: a spin, or a failed attempt.
//
// An execution with such a round does nothing that the same one without it does not. So the thread
// stops there, and only waits: the search reaches the loop's exit by revisiting the round's reads.
// A round changes nothing if the thread is back at the loop's head with the same live registers and
// locals, and memory is as it was.
#pragma once

#include "checker/replay/shadow.h"

namespace fenceline::replay {

struct Arrival {
  const LoopSite* site;
  const char* registers;
  char* frame;
  char* stack_pointer;
};

void at_loop_head(const LoopSite* site, const char* registers, char* frame, char* stack_pointer);
void before_plain_write(const Touch& touch);
// For a write that changes memory, if the thread `has_round_without_write`.
void after_first_write(const Event& write);

// Whether a wait with this mutex has just ended unasked, and the thread has only looked at what the
// mutex guards and come back to it. It might as well have slept on, so it stops when it unlocks.
bool is_repeated_wait(uintptr_t mutex);

// For a lock or a wait whose last read did not get what it needs.
[[noreturn]] void wait_after_last_read();

void start_loops(int thread);
void checkpoint_loops();
void reset_loops();

}  // namespace fenceline::replay
