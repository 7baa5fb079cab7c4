// Runs one test, for as many turns as it is given.
#pragma once

#include <functional>

#include "ir/turn.h"

namespace fenceline::runtime {

// Called on the thread that called run_test().
struct Watcher {
  // At the start, and after each turn. A turn with no copies ends the run.
  std::function<Turn(const TurnReport&)> next_turn;
  // About ten times a second. Returning false ends the run, keeping what was counted.
  std::function<bool(const Tally&)> progress = [](const Tally&) { return true; };
  // About every two seconds, with everything counted so far.
  std::function<void(const Report&)> checkpoint = [](const Report&) {};
};

// `kernel` has a function for each thread. After a crash or a hang, the report names the cause and
// the test's threads are still there: the process should exit without running destructors.
Report run_test(const Plan& plan, const ThreadFunction* kernel, const Request& request,
                const Watcher& watcher);

}  // namespace fenceline::runtime
