// What a run of one test gave.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "ir/job.h"

namespace fenceline::runtime {

struct StateCount {
  std::string state;
  uint64_t count = 0;
  bool positive = false;  // it satisfies the condition's formula
  Verdict verdict = Verdict::kUnknown;
  bool fails_assert = false;
};

// "unknown", "sc", "weak" or "forbidden"
std::string_view name_of(Verdict verdict);

// Whether seeing the state is a finding.
bool is_ruled_out(const StateCount& row, Quantifier quantifier);

// With fewer iterations than this, even a common outcome may be missed.
constexpr uint64_t kFewIterations = 1000;

struct Tally {
  uint64_t iterations = 0;
  uint64_t positive = 0;
  double seconds = 0;
  std::vector<StateCount> states{};
};

struct PlacementReport {
  std::string kind;
  int copies = 0;
  std::set<int> cpus{};
  Tally tally{};
  std::vector<Setting> settings{};  // the best that the tuner found
  std::string core_kind{};          // where the CPUs are of several kinds
};

struct Report {
  Tally tally;
  bool oversubscribed = false;
  bool interrupted = false;
  bool ended_early = false;     // what the request ran until came about
  std::string pinning_problem;  // empty if every thread was pinned
  double cpu_quota = 0;         // in CPUs, if a control group allows less than the run had
  std::string failure;          // why the test could not go on, if it could not
  bool failed_assert = false;   // that is why
  std::vector<PlacementReport> placements;
};

// The members of a JSON object, without its braces, on one line.
std::string json_members(const Report& report);

}  // namespace fenceline::runtime
