// How many iterations a batch may have. Batches start small, in case one iteration takes long.
#pragma once

#include <algorithm>

namespace fenceline::runtime {

struct BatchLimit {
  long largest = 4;
  double quickest_seconds = 1;  // of any batch so far

  // Where a host keeps taking CPUs away, the meetings make even the smallest batch slow. What
  // counts is then whether a larger one was much slower.
  void learn(long size, double seconds) {
    constexpr double kQuickSeconds = 0.02;
    constexpr double kSlowSeconds = 0.2;
    quickest_seconds = std::min(quickest_seconds, seconds);
    if (size == largest && seconds < std::clamp(2 * quickest_seconds, kQuickSeconds, kSlowSeconds))
      largest *= 4;
  }
};

}  // namespace fenceline::runtime
