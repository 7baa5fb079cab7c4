// The same operations, as the compiler that built Fenceline makes them of std::atomic.
#pragma once

#include <vector>

#include "commands/bench/loops.h"

namespace fenceline {

struct BuiltInLoop {
  Loop loop;
  runtime::ThreadFunction function;
};

std::vector<BuiltInLoop> std_atomic_loops();

}  // namespace fenceline
