#include "checker/search/pruner.h"

#include <algorithm>

namespace fenceline::model {

bool Pruner::is_rejected(const Execution& execution) {
  evaluator_.start(execution);
  return evaluator_.broken_axiom(false) != nullptr;
}

bool Pruner::seems_rejected(const Execution& execution, bool must_ask) {
  constexpr long kPatience = 64;
  if (!must_ask && ++forks_unasked_ * kPatience < asked_in_vain_) return false;
  forks_unasked_ = 0;
  const bool rejects = is_rejected(execution);
  asked_in_vain_ = rejects ? 0 : std::min(asked_in_vain_ + 1, 16 * kPatience);
  return rejects;
}

std::optional<bool> truth_so_far(const Formula& formula, const Subject& subject,
                                 const std::vector<ThreadRunner>& runners) {
  using Kind = Formula::Kind;
  const Question& question = subject.test->question;
  if (formula.kind == Kind::kWithValue) {
    const Observable& item = question.observed[formula.observable];
    if (!item.is_register() || item.thread == std::ssize(runners)) return std::nullopt;
    const int reg = subject.threads[item.thread].results.at(formula.observable);
    const Word& word = runners[item.thread].reg(reg);
    if ((!word.is_known() && !word.is_pointer()) || !runners[item.thread].is_settled(reg))
      return std::nullopt;
    return question.holds(formula, subject.space->value_of(word.value, item.type), formula.value);
  }
  if (formula.kind == Kind::kNot) {
    const std::optional<bool> inner = truth_so_far(formula.operands[0], subject, runners);
    return inner ? std::optional(!*inner) : std::nullopt;
  }
  if (formula.kind != Kind::kAnd && formula.kind != Kind::kOr) return std::nullopt;
  const bool decisive = formula.kind == Kind::kOr;
  std::optional<bool> outcome = !decisive;
  for (const Formula& part : formula.operands) {
    const std::optional<bool> inner = truth_so_far(part, subject, runners);
    if (inner == decisive) return decisive;
    if (!inner) outcome.reset();
  }
  return outcome;
}

}  // namespace fenceline::model
