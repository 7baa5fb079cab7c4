#include "results/result.h"

#include <algorithm>

namespace fenceline {

uint64_t TestResult::counted() const {
  uint64_t total = 0;
  for (const runtime::StateCount& row : report.tally.states) total += row.count;
  return total;
}

bool TestResult::has_finding() const {
  return std::any_of(report.tally.states.begin(), report.tally.states.end(),
                     [&](const runtime::StateCount& row) { return rules_out(row); });
}

int exit_status(const TestResult& result) {
  if (result.status == Status::kError) return 2;
  return result.has_finding() ? 1 : 0;
}

}  // namespace fenceline
