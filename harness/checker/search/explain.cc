#include "checker/search/explain.h"

#include <algorithm>

#include "checker/search/binary.h"
#include "checker/search/causality.h"
#include "checker/search/cycle.h"
#include "checker/search/outcome.h"
#include "checker/search/viewing.h"

namespace fenceline::model {
namespace {

std::vector<Commit> commits_of(const Commitment& commitment, const AddressSpace& space) {
  std::vector<Commit> commits;
  for (const Commitment::Step& step : commitment.steps) {
    commits.push_back({step.events, {}});
    for (const Actions::Action& action : step.justification->all) {
      commits.back().justification.push_back(
          {.kind = action.is_write ? EventView::Kind::kWrite : EventView::Kind::kRead,
           .thread = action.thread,
           .place = space.name_of(action.address),
           .value = spell(space.value_of(action.value, {}))});
    }
  }
  return commits;
}

// Finds the execution to show for a test's condition.
class Explainer {
 public:
  Explainer(const Subject& subject, const Model& model, const Effort& effort)
      : subject_(subject),
        evaluator_(model),
        effort_(effort),
        causality_(Causality::of(subject, model, effort)) {}

  // An allowed execution is looked for first, since pruning makes that search much the smaller.
  Exhibit run() {
    const Question& question = subject_.test->question;
    const bool is_plain = question.quantifier != Quantifier::kForall && question.assertions.empty();
    for (const bool prunes : {true, false}) {
      // Without pruning there is no end to a large test's executions.
      const Effort effort = prunes ? effort_ : Effort{effort_.seconds / 10, 1, effort_.rounds};
      try {
        Explorer(subject_, evaluator_, effort,
                 {.prunes = prunes, .wanted = is_plain ? &question.condition : nullptr})
            .run([&](const Candidate& candidate) { visit(candidate); });
      } catch (const Shown&) {
        break;
      } catch (const Unknown& unknown) {
        if (passed_ < 0) return {unknown};
      }
      if (passed_ == std::ssize(evaluator_.model().axioms)) break;
    }
    return best_;
  }

 private:
  struct Shown {};

  // What the execution ends in, if that is what the test looks for.
  [[nodiscard]] std::optional<std::string> sought_ending(const Candidate& candidate) {
    const Question& question = subject_.test->question;
    if (!candidate.has_ended()) return std::nullopt;
    const Outcome outcome = outcomes_.outcome_of(candidate);
    const std::optional<State>& state = outcome.state;
    const bool is_sought =
        state && outcome.is_real &&
        (question.fails_assertion(*state) ||
         question.meets_condition(*state) != (question.quantifier == Quantifier::kForall));
    return is_sought ? std::optional(question.spell(*state)) : std::nullopt;
  }

  void visit(const Candidate& candidate) {
    const Model& model = evaluator_.model();
    const std::optional<std::string> ending = sought_ending(candidate);
    if (!ending) return;
    evaluator_.start(candidate.execution);
    const Axiom* broken = evaluator_.broken_axiom(true);
    const long passed = broken == nullptr ? std::ssize(model.axioms) : broken - model.axioms.data();
    std::optional<Commitment> commitment;
    if (broken == nullptr && causality_) commitment = causality_->commit(evaluator_);
    const bool is_allowed = broken == nullptr && (!commitment || commitment->is_whole);
    if (passed <= passed_ && !is_allowed) return;
    passed_ = passed;
    best_ = {Exhibit::Forbidden{*ending}, view_of(candidate.execution, candidate.space)};
    if (broken != nullptr) {
      const bool has_cycle = broken->node >= 0 && broken->property != Property::kEmpty;
      best_.claim = Exhibit::Forbidden{*ending, broken->name,
                                       has_cycle ? model.nodes[broken->node].name : ""};
      best_.cycle = offending_edges(evaluator_, candidate.execution, *broken);
    }
    if (commitment) best_.commits = commits_of(*commitment, candidate.space);
    if (!is_allowed) return;
    best_.claim = Exhibit::Allowed{*ending, unordered_pairs(evaluator_, candidate.execution)};
    throw Shown{};
  }

  const Subject& subject_;
  Evaluator evaluator_;
  const Effort& effort_;
  OutcomeReader outcomes_{subject_};
  std::optional<Causality> causality_;
  long passed_ = -1;  // axioms, by the best execution so far
  Exhibit best_{Exhibit::NoneAtAll{}};
};

}  // namespace

Explanation explain(const Decoded& decoded, const Model& model, const Judgement& judgement,
                    Effort effort) {
  if (decoded.binary) return decoded.binary->explain(model, judgement, effort);
  if (!decoded.subject) return {};
  const Question& question = decoded.subject->test->question;
  effort.rounds = std::max(judgement.rounds, effort.rounds);
  const bool has_condition = question.quantifier != Quantifier::kNone && !question.is_of_assertions;
  const bool is_shown = std::ranges::any_of(
      judgement.found_states(), [&](const State& state) { return question.is_sought(state); });
  Explanation all;
  if (!is_shown && !judgement.is_complete()) {
    if (has_condition) all.push_back({Exhibit::NoneExplored{}});
  } else if (!judgement.found_states().empty() && (has_condition || judgement.findings.empty())) {
    const Subject& subject =
        judgement.sought_in != nullptr ? *judgement.sought_in : *decoded.subject;
    all.push_back(Explainer(subject, model, effort).run());
  }
  for (const Witnessed& each : judgement.findings) {
    if (each.execution)
      all.push_back({each.finding, view_of(*each.execution, *each.subject->space)});
  }
  return all;
}

std::optional<ExecutionView> execution_of(const Subject& subject, const Model& model,
                                          const Script& script, int rounds) {
  struct Done {};
  std::optional<ExecutionView> found;
  Evaluator evaluator(model);
  const Effort effort{.unroll = rounds};
  OutcomeReader outcomes(subject);
  const auto visit = [&](const Candidate& candidate) {
    evaluator.start(candidate.execution);
    if (candidate.script() != script || evaluator.broken_axiom(true) != nullptr) return;
    found = view_of(candidate.execution, candidate.space);
    const std::optional<State> state = outcomes.outcome_of(candidate).state;
    if (!state || subject.test->question.is_sought(*state)) throw Done{};
  };
  try {
    if (!script.empty())
      Explorer(subject, evaluator, effort,
               {.spinners = Explorer::Spinners::kAll, .script = &script})
          .run(visit);
  } catch (const Done&) {
    return found;
  } catch (const Unknown&) {
    return std::nullopt;
  }
  return found;
}

}  // namespace fenceline::model
