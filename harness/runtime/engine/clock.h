// Time, by the system's clock and by the CPU's timebase.
#pragma once

#include <chrono>
#include <cstdint>

#include "primitives.h"

namespace fenceline::runtime {

inline double now_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Of the timebase, to a percent or so. Measured once.
double ticks_per_nanosecond();

// Lets threads start together again and again without talking to each other. It affects only
// timing, so CPUs whose timebases disagree make it useless but not wrong.
class Metronome {
 public:
  // `met` is a reading of the timebase that all the threads have just agreed on.
  Metronome(uint64_t met, double period_nanoseconds, double ticks_per_nanosecond)
      : met_(met),
        next_(kLeadNanoseconds * ticks_per_nanosecond),
        period_(period_nanoseconds * ticks_per_nanosecond),
        longest_(static_cast<uint64_t>(2 * (next_ + period_))) {}

  // Returns at once if the beat has passed: the difference then wraps around.
  void wait() {
    const uint64_t beat = met_ + static_cast<int64_t>(next_);
    while (beat - cpu::timebase() - 1 < longest_) {
    }
    next_ += period_;
  }

 private:
  // Enough for the news of the meeting to cross a large machine.
  static constexpr double kLeadNanoseconds = 600;

  uint64_t met_;
  double next_;
  double period_;
  uint64_t longest_;
};

}  // namespace fenceline::runtime
