// How costs differ from one run to another, and whether that is more than their noise.
#pragma once

#include "reporting/results/stored.h"

namespace fenceline {

// One cost, in each of several runs; null where a run lacks it.
using LinedUpCost = std::vector<const Cost*>;

std::vector<LinedUpCost> line_up_costs(const std::vector<const Column*>& columns);
std::vector<const Column*> those_with_costs(const std::vector<Column>& columns);

// Of the new cost to the old. If the same kind of machine was itself slower or faster, by the
// reference that was timed beside the cost, then the interval allows for that.
Estimate change_of(const Cost& before, const Cost& after, bool is_same_cpu);

// A sentence for each thing that makes the second run's costs unlike the first's.
Strings mismatches_between(const Column& first, const Column& second);

struct CostChange {
  // With kUnclear, the interval has room both for a rise of more than the threshold and for less.
  enum class Kind { kRose, kUnclear, kFell, kWithin };

  const Cost* before;
  const Cost* after;
  Estimate ratio;
  Kind kind;
};

// What `compare --fail-above` finds.
struct CostVerdict {
  double threshold = 0;               // a fraction
  std::vector<CostChange> changes{};  // by kind, and the largest first
  Strings refused{};                  // in either run, so not compared
  Strings missing{};                  // from the new run
  Strings added{};
  Strings mismatches{};

  [[nodiscard]] size_t count(CostChange::Kind kind) const;
  // 1 if a cost rose, and otherwise 2 if one was refused.
  [[nodiscard]] int exit_status() const;
};

// Throws unless there are two runs, with a cost in common.
CostVerdict judge_costs(const std::vector<Column>& columns, double threshold);

std::string cost_verdict_json(const CostVerdict& verdict);

}  // namespace fenceline
