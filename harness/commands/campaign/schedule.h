// How a campaign shares out its CPUs and its time.
#pragma once

#include <vector>

#include "ir/job.h"
#include "reporting/results/result.h"

namespace fenceline {

// Disjoint sets of whole cores, one for each test that runs at once. Each is dealt neighbouring
// cores from all over the machine, so that it keeps every kind of placement. Zero `jobs` is one for
// every sixteen cores; there are never so many that a test of `threads` would be oversubscribed.
std::vector<std::vector<runtime::Cpu>> partition_cpus(const std::vector<runtime::Cpu>& cpus,
                                                      size_t jobs, size_t threads);

// What is left of the request's limits after `done`. False if nothing is.
bool take_off(runtime::Request& request, const runtime::Tally& done);

// Whether what has been counted so far leaves nothing to run for.
bool has_reached(runtime::Until goal, const TestResult& result);

struct Round {
  std::vector<size_t> tests;  // none when the time is spent
  double seconds = 0;         // for each
};

// The next round of a campaign with a total budget, of which `seconds_left` remain. Half of that
// goes to the tests that still have allowed states unseen, or to all when none has.
Round next_round(const std::vector<const TestResult*>& results, double seconds_left,
                 runtime::Until goal = runtime::Until::kBudget);

}  // namespace fenceline
