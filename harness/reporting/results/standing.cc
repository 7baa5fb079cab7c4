#include "reporting/results/standing.h"

#include <algorithm>

namespace fenceline {

bool is_sought(const TestResult& result, const runtime::StateCount& row) {
  if (row.fails_assert) return true;
  if (result.quantifier == Quantifier::kNone) return row.verdict == runtime::Verdict::kWeak;
  return row.positive != (result.quantifier == Quantifier::kForall);
}

Standing standing_of(const TestResult& result) {
  if (result.has_finding() || result.report.failed_assert) return Standing::kViolated;
  if (result.status == Status::kError) return Standing::kError;
  if (result.counted() == 0) return Standing::kNotRun;
  const auto sought = [&](const runtime::StateCount& row) { return is_sought(result, row); };
  if (std::ranges::any_of(result.allowed, sought))
    return hits_of(result) > 0 ? Standing::kSeen : Standing::kAllowed;
  return result.has_whole_verdict() && hits_of(result) == 0 ? Standing::kForbidden
                                                            : Standing::kUnjudged;
}

uint64_t hits_of(const TestResult& result) {
  const bool has_finding = result.has_finding();
  uint64_t hits = 0;
  for (const runtime::StateCount& row : result.report.tally.states) {
    if (has_finding ? result.rules_out(row) : is_sought(result, row)) hits += row.count;
  }
  return hits;
}

double hit_rate(const TestResult& result) {
  return static_cast<double>(hits_of(result)) /
         static_cast<double>(std::max<uint64_t>(result.counted(), 1));
}

}  // namespace fenceline
