// One forbidden state of one test, and the orderings of which the machine must have broken one.
#pragma once

#include <compare>
#include <set>

#include "codegen/target.h"
#include "reporting/results/triage.h"

namespace fenceline {

// A kind of ordering that one fault could break wherever it occurs: a fence, or a rule of the
// model. With neither, it is an axiom whose cycle has no edge within a thread.
struct Suspect {
  std::string fence{};
  std::string rule{};
  std::string accesses{};  // "WR" and the like, where the rule alone is too broad to be one fault
  std::string axiom{};

  auto operator<=>(const Suspect&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

struct Symptom {
  Test test;            // assembly, read from its own YAML, whose condition is the state
  std::string axiom{};  // empty if no execution at all has the state, whatever the model
  Explanation explanation{};
  std::map<Suspect, std::vector<Ordering>> suspects{};

  [[nodiscard]] size_t instructions() const;
};

// The code that ran, as an assembly test that forbids just that state. Throws if there is none.
Test test_for_state(const Test& test, const std::string& state, const Target& target);

// Nothing if the machine's model allows the condition. Throws if it cannot say.
std::optional<Symptom> diagnose(const Test& test, const Target& target);

// With a full fence inside each of those orderings.
Test with_fences(Test test, const std::vector<Ordering>& orderings, const Target& target);
std::string full_fence(const Target& target);

}  // namespace fenceline
