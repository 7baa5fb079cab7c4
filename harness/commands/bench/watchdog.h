// A benchmark is timed in this process, so one that crashes or hangs ends it. This says which.
#pragma once

#include <string>

#include "ir/job.h"

namespace fenceline {

// While it lives, a fault prints what was running and exits with status 2.
class Watchdog {
 public:
  explicit Watchdog(const std::string& benchmark);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  // So does using more than `seconds` of CPU time from now on. Zero lifts the limit.
  static void limit(int seconds);

  // A runtime::FailFunction that does the same.
  [[noreturn]] static void fail(runtime::Mishap what, const char* detail, const char* file,
                                unsigned line);
};

}  // namespace fenceline
