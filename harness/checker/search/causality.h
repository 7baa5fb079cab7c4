// Java's causality rules (Manson, Pugh and Adve, section 4.5): whether an execution's actions can
// be committed in steps, each justified by another execution. docs/java.md explains them.
#pragma once

#include <optional>
#include <vector>

#include "checker/search/explorer.h"

namespace fenceline::model {

// An execution as the rules see it. A set of actions is a bit for each.
struct Actions {
  static constexpr int kInitial = -1;
  struct Action {
    int thread;
    bool is_write;
    int64_t address;
    int64_t value;
    int source;      // of a read
    uint64_t later;  // what it happens before

    auto operator<=>(const Action&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
  };

  std::vector<Action> all;
  uint64_t racy = 0;  // the reads whose writes do not happen before them
  std::vector<std::pair<int, int>>
      synchronising;        // the sufficient edges, each a release and an acquire
  std::vector<int> events;  // by action

  [[nodiscard]] bool precedes(int a, int b) const { return (all[a].later >> b & 1U) != 0; }
  bool operator<(const Actions& other) const { return all < other.all; }
};

struct Commitment {
  struct Step {
    std::vector<int> events;
    const Actions* justification;
  };

  bool is_whole = false;    // otherwise the steps are as far as any attempt got
  std::vector<Step> steps;  // the actions that are left are justified by the execution itself
};

class Causality {
 public:
  // Nothing unless the model has an axiom that asks for the rules.
  static std::optional<Causality> of(const Subject& subject, const Model& model,
                                     const Effort& effort);

  // The evaluator has been started on the execution, which the model's axioms allow.
  Commitment commit(Evaluator& evaluator);
  // A loop was cut short in some execution, which might have gone on to justify more.
  [[nodiscard]] bool is_bounded() const { return is_bounded_; }

 private:
  Causality(const Subject& subject, const Axiom& axiom, const Effort& effort)
      : subject_(&subject), axiom_(&axiom), effort_(&effort) {}

  [[nodiscard]] Actions actions_of(Evaluator& evaluator) const;
  void find_justifications(const Model& model);

  const Subject* subject_;
  const Axiom* axiom_;
  const Effort* effort_;
  bool is_bounded_ = false;
  std::set<Actions> justifications_;
};

}  // namespace fenceline::model
