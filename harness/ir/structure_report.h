// What the checker found out about a structure.
#pragma once

#include "ir/finding.h"
#include "ir/structure.h"

namespace fenceline {

// Every scenario within all these limits has been explored whole, from each of the starts.
struct ScenarioCoverage {
  std::vector<Structure::Size> sizes{};  // within one of these
  int most_calls = 0;                    // of all its threads together; 0 if none has been
  bool is_all = false;                   // that last limit leaves out none
  std::vector<Invocations> starts{};
  // From a start of more than kLongStart calls, the limit is kCallsFromLongStart.
  static constexpr size_t kLongStart = 12;
  static constexpr int kCallsFromLongStart = 3;

  uint64_t scenarios = 0;
  uint64_t left_out = 0;  // since some order of whole calls would wait for ever
  uint64_t executions = 0;
};

// A scenario that has a finding, and no call that it could do without.
struct ScenarioFailure {
  Scenario scenario;
  bool needs_threads = true;  // otherwise some order of whole calls has the finding
  History history{};          // that no order of whole calls gives, if that is what is wrong
  // Some order gives those results, but none that respects happens-before.
  bool breaks_only_happens_before = false;
  std::optional<int> excuse{};  // an operation whose r0=0, if it may always come, explains them
  bool is_only_out_of_order = false;  // any_order would explain them
};

struct StructureReport {
  NativeCode code;  // as it was checked: a lock's two operations have become one
  ScenarioCoverage coverage{};
  std::optional<ScenarioFailure> failure{};
  // So many calls of one operation in a row have a finding, but no scenario has that many.
  struct Limit {
    int operation = 0;
    int calls = 0;
    Finding finding;
  };
  std::optional<Limit> limit{};
  bool has_paired_locks = false;
};

}  // namespace fenceline
