// Time, as the program sees it. It stands still unless the program sleeps, times out or looks.
#pragma once

#include <ctime>

#include "checker/replay/life_cycle.h"

namespace fenceline::replay {

inline constexpr int64_t kNanoseconds = 1'000'000'000;

// A wait of more than a century is one of a century, so that sums cannot overflow.
inline int64_t nanoseconds_in(const timespec& time) {
  return std::min<int64_t>(time.tv_sec, 3'000'000'000) * kNanoseconds + time.tv_nsec;
}

inline void time_out(const timespec& deadline) {
  advance_clock(nanoseconds_in(deadline) - read_clock());
}

}  // namespace fenceline::replay
