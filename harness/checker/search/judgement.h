// What a model allows a test to do, and how much of the test that covers.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "checker/search/explorer.h"
#include "ir/explanation.h"

namespace fenceline::model {

// A finding, with an execution that has it.
struct Witnessed {
  Finding finding;
  const Subject* subject = nullptr;              // lives in the Decoded that was judged
  std::shared_ptr<const Execution> execution{};  // null if it needs no thread to run
  Script script{};
  std::optional<ExecutionView> view{};  // from a Binary, in place of those three
};

// The states that have been found are allowed. Whether there are others is known only if the search
// was complete, so nothing here says "never" or "always" without asking.
class Judgement {
 public:
  [[nodiscard]] const std::set<State>& found_states() const { return states_; }
  // Null unless any state that is not among them is forbidden.
  [[nodiscard]] const std::set<State>* all_states() const {
    return is_complete() && !has_only_examples ? &states_ : nullptr;
  }
  // Nothing if there is no verdict; why_no_verdict() then has the reason.
  [[nodiscard]] std::optional<Observation> observation(const Question& question) const;
  [[nodiscard]] std::optional<Unknown> why_no_verdict() const {
    return gap() ? gap() : why_no_state;
  }

  [[nodiscard]] bool is_complete() const { return !gap(); }
  // Why some executions have not been explored.
  [[nodiscard]] const std::optional<Unknown>& gap() const {
    return other_gap_ ? other_gap_ : loop_gap_;
  }
  [[nodiscard]] bool is_bounded() const { return loop_gap_.has_value(); }
  // Only the bound on loops stands in the way.
  [[nodiscard]] bool needs_more_rounds() const { return loop_gap_ && !other_gap_; }

  // Nothing unless one has been found, or all executions have been searched for one.
  [[nodiscard]] std::optional<bool> is_racy() const;
  [[nodiscard]] const Finding* find(Finding::Cause cause) const;
  [[nodiscard]] bool always_deadlocks() const;

  // These say whether that was news.
  bool add(const State& state) { return states_.insert(state).second; }
  bool add(Witnessed witnessed);
  [[nodiscard]] bool has(const Finding& finding) const;
  [[nodiscard]] bool is_new_gap(const Unknown& unknown) const;
  void add(const Unknown& unknown);
  void absorb(Judgement other);
  void forget_gaps() { other_gap_ = loop_gap_ = std::nullopt; }
  // Keeps one state that meets the condition and one that does not.
  void keep_examples(const Question& question);
  std::set<State> take_states() { return std::exchange(states_, {}); }

  std::vector<Witnessed> findings;
  std::vector<Flag> flags;
  std::optional<Unknown> why_no_state;  // if a complete search found none
  // There are too many states to list. If it is complete all the same, the search has covered each
  // execution that could change the observation or be a finding.
  bool has_only_examples = false;
  bool has_sought_races = false;
  bool has_strayed = false;  // as in the Surroundings, so a machine need not keep to the verdict
  int rounds = 0;            // the bound on loops that it was made with
  // A subject in which the test's sought state is allowed, and whether that is so in only some.
  const Subject* sought_in = nullptr;
  std::string sought_needs, sought_lacks;
  // Only from a Binary:
  std::optional<Exhibit> sought_exhibit;
  std::optional<uint64_t> executions;
  bool changes_globals = false;
  bool has_made_up_numbers = false;  // for the clock or the process, so a run may see other states

 private:
  std::set<State> states_;
  std::optional<Unknown> other_gap_, loop_gap_;
};

}  // namespace fenceline::model
