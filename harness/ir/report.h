// What a run of one test gave.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "ir/coverage.h"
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

constexpr int kAnyNode = -1;

// Iterations that ended in one state that is ruled out, on the same CPUs.
struct Sighting {
  std::string state;  // empty for a C or C++ assert, which leaves none
  std::string host{};
  std::vector<int> cpus{};  // by thread; empty if they are not known
  uint64_t count = 0;
  int node = kAnyNode;              // of the memory, at the first of them
  std::vector<Setting> settings{};  // of the first, where they are not the plain ones
  bool was_migrating = false;       // so the threads may have had each other's CPUs
};

// What a test's violations follow, on one host.
struct Attribution {
  // The last two are reasons for not knowing.
  enum class Follows { kPair, kCore, kDistance, kNone, kTooFewCpus, kTooRare };

  std::string host{};
  Follows follows = Follows::kTooRare;
  std::vector<int> cpus{};  // the pair, or those of the core that failed
  std::string distance{};   // a kind of placement
  // The evidence from pressing, in short runs of one copy. None of the others failed.
  uint64_t probes = 0;
  uint64_t failed_probes = 0;
  uint64_t other_probes = 0;

  [[nodiscard]] bool is_known() const { return follows <= Follows::kNone; }
};

std::string_view name_of(Attribution::Follows follows);

struct Report {
  Tally tally;
  // Iterations whose final state shows that the threads overlapped. In others they may have too.
  uint64_t overlapped = 0;
  bool can_tell_overlap = false;
  bool oversubscribed = false;
  bool interrupted = false;
  bool ended_early = false;     // what the request ran until came about
  std::string pinning_problem;  // empty if every thread was pinned
  double cpu_quota = 0;         // in CPUs, if a control group allows less than the run had
  int cpus_at_once = 0;         // if far fewer really ran at once than the run had
  std::string failure;          // why the test could not go on, if it could not
  bool failed_assert = false;   // that is why
  std::vector<PlacementReport> placements;
  std::map<Stress, uint64_t> stress;  // how often each that was on was applied
  std::vector<Coverage> coverage;     // by host
  std::vector<Sighting> sightings;    // the most frequent first
  std::vector<Attribution> attributions;
};

// Adds a sighting with no CPUs for the violations that no other accounts for.
void complete_sightings(Report& report, Quantifier finding);

// How long a run should be to see its violations again.
long seconds_to_reproduce(const Report& report);

void add_report(Report& sum, const Report& more);

// What one process counted. Its id lets it be counted once, however often it is merged.
struct Run {
  std::string id;
  uint64_t seed = 0;
  std::string host;
  Report report;

  // Names the host in each part of the report.
  void label_report();
};

// Puts the run in, unless one with its id and more iterations is there.
void add_run(std::vector<Run>& runs, Run run);

Report sum_of(const std::vector<Run>& runs);

}  // namespace fenceline::runtime
