#include "commands/advise/code/trials.h"

#include "base/parallel.h"
#include "reporting/results/scenario_text.h"

namespace fenceline::orders {

Trials::Trials(const Test& test, const Selection& selection, double seconds)
    : test_(test), selection_(selection), seconds_(seconds) {
  if (test.structure() != nullptr) {
    survey_.emplace(test, structure::source_backend(selection.compiler), effort());
  } else {
    program_.emplace(test, selection.compiler);
  }
}

model::Effort Trials::effort() const { return {seconds_, usable_threads(), selection_.unroll}; }

std::optional<int> Trials::buffered_in(const std::set<SlotUse>& uses) const {
  for (const SlotUse& use : uses) {
    if (use.may_be_buffered && tolerated && !tolerated->contains(use.slot)) return use.slot;
  }
  return std::nullopt;
}

void Trials::note_wrong(structure::Examined wrong, Tried& tried) const {
  const ScenarioFailure& failure = wrong.failure;
  const bool is_history = wrong.explored.findings.empty() && !failure.history.empty();
  if (is_history) tried.flaw = Finding{Finding::Cause::kHistory};
  if (!wrong.explored.findings.empty()) tried.flaw = wrong.explored.findings[0];
  tried.buffered = buffered_in(wrong.explored.uses);
  tried.witness = wrong.specification;
  tried.scenario =
      is_history
          ? scenario_line(failure.scenario, *test().structure(), failure.history)
          : scenario_line({failure.scenario.before, failure.scenario.threads}, *test().structure());
  tried.wrong = std::move(wrong);
}

Tried Trials::whole(const OrderTrial& orders, double seconds_for_more) {
  Tried tried;
  if (survey_) {
    survey_->backend().try_orders(orders);
    structure::Surveyed surveyed =
        survey_->run(effort(), seconds_for_more, [&](const structure::Explored& explored) {
          return buffered_in(explored.uses).has_value();
        });
    tried.gap = surveyed.gap;
    tried.uses = std::move(surveyed.uses);
    tried.coverage = std::move(surveyed.coverage);
    if (surveyed.wrong) note_wrong(std::move(*surveyed.wrong), tried);
    return tried;
  }
  program_->orders = orders;
  SourceVerdict verdict = program_->judge(test_, effort(), 0);
  const model::Judgement& judgement = verdict.judgement;
  for (const State& state : judgement.found_states()) {
    if (test_.question.is_sought(state)) tried.flaw = test_.question.spell(state);
  }
  if (!judgement.findings.empty()) tried.flaw = judgement.findings[0].finding;
  if (!tried.flaw) tried.gap = judgement.why_no_verdict();
  tried.buffered = buffered_in(verdict.uses);
  tried.uses = std::move(verdict.uses);
  return tried;
}

Tried Trials::again(const Witness& witness, const OrderTrial& orders) {
  if (!witness) return whole(orders);
  survey_->backend().try_orders(orders);
  const model::Effort own = effort();
  structure::Examined examined = survey_->examiner(own).judge(witness);
  Tried tried;
  if (examined.verdict == structure::Examined::Verdict::kUnknown) tried.gap = examined.explored.gap;
  if (examined.verdict == structure::Examined::Verdict::kWrong ||
      buffered_in(examined.explored.uses))
    note_wrong(std::move(examined), tried);
  return tried;
}

structure::Examined Trials::shrink(structure::Examined wrong, const OrderTrial& orders) {
  survey_->backend().try_orders(orders);
  const model::Effort own = effort();
  return survey_->examiner(own).shrink(std::move(wrong));
}

}  // namespace fenceline::orders
