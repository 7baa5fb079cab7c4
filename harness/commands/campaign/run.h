// Runs a campaign and stores its results.
#pragma once

#include <functional>

#include "commands/campaign/campaign.h"
#include "reporting/results/result.h"
#include "runtime/schedule/campaign.h"

namespace fenceline {

using runtime::Progress;

inline double seconds_left(double elapsed, double fraction) {
  return fraction > 0 ? elapsed * (1 - fraction) / fraction : 0;
}

struct Listener {
  std::function<void(size_t tests)> started = [](size_t) {};
  std::function<void(const TestResult&)> prepared = [](const TestResult&) {};
  std::function<void(const Progress&)> progress = [](const Progress&) {};
  std::function<void(const TestResult&)> finished = [](const TestResult&) {};
};

struct Outcome {
  Results results;
  Path folder;                // empty if there was nothing to store
  size_t tests = 0;           // in the campaign; after an interrupt there are fewer results
  double share_of_total = 0;  // that has been spent, of a total budget
};

// A test that fails becomes a result that says so. What stops all of them throws.
Outcome run_campaign(const Campaign& campaign, const Listener& listener);

}  // namespace fenceline
