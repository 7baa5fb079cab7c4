// A test runs in turns, each on other CPUs. The scheduler gives a worker one turn at a time.
#pragma once

#include <string>
#include <vector>

#include "ir/report.h"

namespace fenceline::runtime {

// One of the copies of a test that run side by side, each on its own memory.
struct Copy {
  std::vector<int> cpus;  // one for each thread, or fewer when oversubscribed
  std::string kind{};     // of placement
  std::string core_kind{};
  int node = kAnyNode;  // for its memory
};

struct Turn {
  std::vector<Copy> copies{};  // none if the test is over
  std::vector<int> spare{};    // CPUs for stress
  double seconds = 0;
  uint64_t iterations = 0;  // at most; zero is no limit
  // How many of its threads the machine can really run at once; zero for all. The copies then go
  // one group after another.
  int capacity = 0;
};

// What one copy did in one turn.
struct Visit {
  std::vector<int> cpus;
  uint64_t iterations = 0;
  uint64_t violations = 0;
};

struct TurnReport {
  Tally total{};        // of all the turns so far, without the states
  Coverage coverage{};  // likewise
  std::vector<Visit> visits{};
};

}  // namespace fenceline::runtime
