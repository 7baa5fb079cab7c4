// Holds a thread's stores back while its loads run on, by first giving it something slow that they
// must wait for.
#pragma once

#include <algorithm>

#include "primitives.h"
#include "runtime/engine/meeting.h"
#include "runtime/engine/pages.h"

namespace fenceline::runtime {

class Brake {
 public:
  // Long: each miss waits for the flush before it. A load at the flushed line's offset in any page
  // waits too, so the tuner chooses the line.
  void stall(int misses, int which_line) {
    char* const flushed = line(kLines + which_line);
    for (; misses > 0; --misses) {
      cpu::flush(flushed);
      *static_cast<volatile char*>(flushed) = 0;
    }
  }

  // Short: the lines are out of the cache already, and are fetched side by side.
  void miss(int misses) {
    for (; misses > 0; --misses) *static_cast<volatile char*>(scattered(used_++)) = 0;
  }

  // Shortest, and it needs no memory. But the loads cannot retire either, so fewer run ahead.
  static void drag(int divisions) {
    uint64_t ones = UINT64_MAX;
    uint64_t one = 1;
    asm volatile("" : "+r"(ones), "+r"(one));
    for (; divisions > 0; --divisions) ones /= one;
    asm volatile("" : : "r"(ones));
  }

  // Flushes the lines that miss() has brought in. Without it, miss() goes round more lines than a
  // first-level cache holds.
  void rearm() {
    for (size_t i = 0; i < std::min(used_, kLines); ++i) cpu::flush(scattered(i));
    used_ = 0;
  }

 private:
  static constexpr size_t kLines = 1024;
  static constexpr size_t kLinesInPage = 4096 / kPadding;

  [[nodiscard]] char* line(size_t index) const { return pages_.data() + index * kPadding; }
  // In an order that no prefetcher follows.
  [[nodiscard]] char* scattered(size_t index) const {
    return line(index * (index + 1) / 2 * 397 % kLines);
  }

  Pages pages_{(kLines + kLinesInPage) * kPadding};
  size_t used_ = 0;
};

}  // namespace fenceline::runtime
