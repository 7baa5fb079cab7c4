// Why a model allows or forbids something, as a claim with the execution that bears it out.
#pragma once

#include <variant>

#include "ir/execution_view.h"
#include "ir/finding.h"

namespace fenceline {

// Under Java's causality rules: the events that are committed together, and the execution that
// justifies them.
struct Commit {
  std::vector<int> events;
  std::vector<EventView> justification;
};

struct Exhibit {
  // An execution that ends in `state`, which is empty if nothing is observed.
  struct Allowed {
    std::string state;
    std::vector<Edge> unordered{};  // pairs of one thread's accesses that no axiom keeps in order
  };
  struct Forbidden {
    std::string state;
    std::string axiom{};     // none if it is the causality rules that forbid it
    std::string relation{};  // that has the cycle, if it has a name
  };
  // These have no execution. With an Unknown, the search for one met that.
  struct NoneExplored {};
  struct NoneAtAll {};
  struct NoneCoherent {};  // among those with no load buffering

  std::variant<Allowed, Forbidden, Finding, NoneExplored, NoneAtAll, NoneCoherent, Unknown> claim;
  std::optional<ExecutionView> execution{};
  std::vector<Edge> cycle{};  // that breaks the axiom; or the one pair that does
  std::optional<std::vector<Commit>> commits{};
};

// That of the test's condition comes first, and then one for each finding.
using Explanation = std::vector<Exhibit>;

}  // namespace fenceline
