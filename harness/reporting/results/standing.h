// What a run says of a test's condition. The terminal, the plots and the report all take it, and
// its words, from here.
#pragma once

#include <array>

#include "reporting/results/result.h"

namespace fenceline {

// What needs attention most comes first.
enum class Standing { kViolated, kError, kSeen, kAllowed, kForbidden, kUnjudged, kNotRun };

struct Term {
  const char* key;
  const char* words;
  const char* meaning;
};

// By Standing.
inline constexpr std::array<Term, 7> kStandings = {{
    {"violation", "violated", "A state that the model or the test rules out was seen."},
    {"error", "error", "The test could not be built, or it crashed or hung."},
    {"seen", "seen", "The model allows the outcome, and the machine showed it."},
    {"allowed", "allowed, not seen", "The model allows the outcome, but this run did not show it."},
    {"forbidden", "forbidden, not seen", "The model forbids the outcome, and it did not show."},
    {"unjudged", "not judged", "No model could say whether the outcome is allowed."},
    {"not run", "not run", "The test was skipped, or none of its iterations counted."},
}};

inline const Term& term_of(Standing standing) {
  return kStandings.at(static_cast<size_t>(standing));
}

// The outcome that a test looks for: a state that meets its `exists` or `forbidden` or fails its
// `forall` or an assert. With no condition, it is any weak state.
bool is_sought(const TestResult& result, const runtime::StateCount& row);

Standing standing_of(const TestResult& result);

// The iterations behind the standing: those that broke a rule, or else those that were sought.
uint64_t hits_of(const TestResult& result);

// Their share of the iterations that counted.
double hit_rate(const TestResult& result);

}  // namespace fenceline
