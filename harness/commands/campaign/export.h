// Builds a campaign into one static program.
#pragma once

#include <vector>

#include "commands/campaign/campaign.h"
#include "reporting/results/result.h"

namespace fenceline {

struct Exported {
  Path program;  // empty if no test could go in it
  size_t tests = 0;
  size_t benchmarks = 0;
  std::vector<Diagnostic> warnings;
  std::vector<TestResult> left_out;  // skipped, or in error
};

// Writes the program in the folder `campaign.out`.
Exported export_campaign(const Campaign& campaign, bool is_for_simulator);

}  // namespace fenceline
