// From one execution to the orders of threads that could make it happen.
#pragma once

#include <vector>

#include "checker/cat/execution.h"
#include "ir/job.h"

namespace fenceline {

struct Direction {
  // Lower is likelier to work, on the usual machine.
  enum class Cost {
    kInTurn,       // no thread is held
    kInterrupts,   // threads run inside others, which are single-stepped
    kStoreBuffer,  // a thread's stores wait while its loads go ahead
    kSplit,        // the same, and another thread is interrupted
    kLongSplit,    // and the stores must wait for that interrupt too
    kCacheMiss,    // some accesses miss the cache while others hit
  };

  Cost cost = Cost::kInTurn;
  runtime::Schedule schedule;  // without its state
};

// Longer executions get no directions.
constexpr int kMostDirectedEvents = 64;

// Whether whole threads give the execution, run one after another.
bool can_run_in_turn(const model::Execution& execution, const runtime::Plan& plan);

// One with no thread held if that will do, else one for each thread that alone can be, which may be
// none. `line_of` has the steered line of each cell, or a negative number.
std::vector<Direction> directions_for(const model::Execution& execution, const runtime::Plan& plan,
                                      const std::vector<int>& line_of, bool is_forbidden);

}  // namespace fenceline
