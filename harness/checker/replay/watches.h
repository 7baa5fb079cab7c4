// Memory that a loop seems to overwrite before anything reads it, such as the expected value of a
// compare-exchange. Its value at the loop's head then does not matter. That is only assumed, so
// from each arrival there the bytes are watched, and a read of them takes the assumption back.
#pragma once

#include "checker/replay/board.h"
#include "checker/replay/loops.h"

namespace fenceline::replay {

enum class Deadness { kUnknown, kAssumed, kRefuted };

// Of a kDeadLocal or kDeadMemory lesson.
Deadness deadness_of(const Lesson& lesson);

// Locals are watched in parts of this many bytes, by their offsets from the frame pointer.
inline constexpr int kLocalPart = 4;

// `may_be_dead` is the site's second mask, at the frame pointer.
void start_watches(const Arrival& arrival, const char* may_be_dead);
void check_watches(const Cell& cell, const Touch& touch);

}  // namespace fenceline::replay
