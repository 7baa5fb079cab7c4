// What the events of a loop's round do to memory, and whether threads that wait do so for ever.
#pragma once

#include <span>

#include "checker/replay/threads.h"

namespace fenceline::replay {

enum class Footprint {
  kNone,      // it writes nothing, or only updates that keep the value
  kRestored,  // it leaves each location as the thread last saw it, as a lock and an unlock do
  kChanged,
};

// The thread's events from `start` on.
std::span<Event> round_of(const Thread& thread, int start);
Footprint footprint_of(std::span<const Event> round);

// These are for the end of a run.

// Stopping at a kRestored round assumes that no other thread could tell it from no round at all.
// If one could, the search restarts without that assumption.
void check_restored_rounds();

// Whether the waiting threads have each seen the last write to all that they wait on.
bool is_hang();

}  // namespace fenceline::replay
