// Runs one test to the end of its budget.
#pragma once

#include <functional>

#include "ir/job.h"
#include "ir/report.h"

namespace fenceline::runtime {

// Called on the thread that called run_test().
struct Watcher {
  // About ten times a second. Returning false ends the run, keeping what was counted.
  std::function<bool(const Tally&)> progress = [](const Tally&) { return true; };
  // About every two seconds, with everything counted so far.
  std::function<void(const Report&)> checkpoint = [](const Report&) {};
};

// `kernel` has a function for each thread. After a crash or a hang, the report names the cause and
// the test's threads are still there: the process should exit without running destructors.
Report run_test(const Plan& plan, const ThreadFunction* kernel, const Request& request,
                const Watcher& watcher = {});

}  // namespace fenceline::runtime
