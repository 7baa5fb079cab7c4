// One search of one subject, with one bound on its loops: asks the model about each candidate that
// would show something new, and collects what it allows.
#pragma once

#include "checker/search/causality.h"
#include "checker/search/judgement.h"
#include "checker/search/outcome.h"
#include "checker/search/symmetry.h"
#include "checker/search/unseen_states.h"

namespace fenceline::model {

class Examiner {
 public:
  struct Goal {
    bool wants_flags = true;         // and hangs
    bool stops_at_flaw = false;      // the first sought state or finding
    const Script* script = nullptr;  // only the executions that follow it
  };
  struct Result {
    Judgement judgement{};
    // What only other addresses than the made-up ones have led to; see datum/layout.h.
    Judgement elsewhere{};
    Script script{};  // of the sought state that it stopped at
  };

  Examiner(const Subject& subject, const Model& model, const Effort& effort, const Goal& goal);

  // A limit that is reached is a gap in the result.
  Result list_states();
  // Looks only for one state that meets the condition and one that does not, which is far less
  // work where the condition is about registers.
  Result find_examples();

 private:
  struct Enough {};

  [[nodiscard]] Explorer::Options options() const;
  void search_large();
  void visit(const Candidate& candidate);
  [[nodiscard]] bool adds_to_judgement(const Outcome& outcome) const;
  void add(const Outcome& outcome, const Candidate& candidate);
  void add(const State& state);
  [[nodiscard]] bool has_too_many_states() const;
  bool raise(const Axiom& flag, const Candidate& candidate);

  const Subject& subject_;
  Evaluator evaluator_;
  const Effort& effort_;
  Goal goal_;
  OutcomeReader outcomes_{subject_};
  std::optional<Causality> causality_;
  std::optional<Symmetry> symmetry_;
  std::optional<UnseenStates> unseen_;
  std::vector<const Axiom*> unraised_;
  bool flags_every_round_ = false;  // and not only the executions that end
  Result result_;
};

}  // namespace fenceline::model
