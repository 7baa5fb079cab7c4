// Which benchmarks to run, and for how long.
#pragma once

#include <cstdint>
#include <string>

#include "base/text.h"

namespace fenceline {

struct BenchPlan {
  Strings files;  // empty for the shipped ones
  std::string filter;
  Strings compilers{};       // to set side by side
  uint64_t iterations = 0;   // zero to go by time
  uint64_t repetitions = 0;  // zero to go on until the intervals are tight
  double seconds = 0;        // that that may take; zero for the usual
  std::string nodes{};       // for the memory: a list, "all", or empty to leave it to the system
};

}  // namespace fenceline
