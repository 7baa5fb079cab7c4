#include "checker/search/judgement.h"

#include <algorithm>

namespace fenceline::model {

std::optional<Observation> Judgement::observation(const Question& question) const {
  const auto holding = std::ranges::count_if(
      states_, [&](const State& state) { return question.meets_condition(state); });
  const bool may_fail =
      holding < std::ssize(states_) ||
      (question.is_of_assertions && find(Finding::Cause::kFailedAssert) != nullptr);
  if (holding > 0 && may_fail) return Observation::kSometimes;
  if (!is_complete() || states_.empty()) return std::nullopt;
  return holding == 0 ? Observation::kNever : Observation::kAlways;
}

std::optional<bool> Judgement::is_racy() const {
  if (find(Finding::Cause::kRace) != nullptr) return true;
  return has_sought_races && is_complete() ? std::optional(false) : std::nullopt;
}

const Finding* Judgement::find(Finding::Cause cause) const {
  const auto found = std::ranges::find_if(
      findings, [&](const Witnessed& each) { return each.finding.cause == cause; });
  return found == findings.end() ? nullptr : &found->finding;
}

bool Judgement::always_deadlocks() const {
  return why_no_state && (why_no_state->reason == Unknown::Reason::kAllDeadlock ||
                          why_no_state->reason == Unknown::Reason::kAllWait);
}

// One hang and one race are enough, since each names all the threads that are in it.
bool Judgement::has(const Finding& finding) const {
  if (finding.kind() == Finding::Kind::kHang || finding.kind() == Finding::Kind::kRace)
    return find(finding.cause) != nullptr;
  return std::ranges::any_of(findings,
                             [&](const Witnessed& each) { return each.finding.is_like(finding); });
}

bool Judgement::add(Witnessed witnessed) {
  if (has(witnessed.finding)) return false;
  if (!witnessed.finding.is_final())
    add(Unknown{Unknown::Reason::kAfterFinding, witnessed.finding.culprit});
  findings.push_back(std::move(witnessed));
  return true;
}

bool Judgement::is_new_gap(const Unknown& unknown) const {
  return unknown.is_loop() ? !loop_gap_ : !other_gap_;
}

void Judgement::add(const Unknown& unknown) {
  if (is_new_gap(unknown)) (unknown.is_loop() ? loop_gap_ : other_gap_) = unknown;
}

void Judgement::absorb(Judgement other) {
  states_.merge(other.states_);
  for (const std::optional<Unknown>& gap : {other.other_gap_, other.loop_gap_}) {
    if (gap) add(*gap);
  }
  for (Witnessed& witnessed : other.findings) add(std::move(witnessed));
  for (Flag& flag : other.flags) {
    if (std::ranges::find(flags, flag.name, &Flag::name) == flags.end())
      flags.push_back(std::move(flag));
  }
  if (!sought_exhibit) sought_exhibit = std::move(other.sought_exhibit);
  executions = std::max(executions, other.executions);
  changes_globals = changes_globals || other.changes_globals;
  has_made_up_numbers = has_made_up_numbers || other.has_made_up_numbers;
  has_only_examples = has_only_examples || other.has_only_examples;
  has_sought_races = has_sought_races || other.has_sought_races;
  has_strayed = has_strayed || other.has_strayed;
  rounds = std::max(rounds, other.rounds);
}

void Judgement::keep_examples(const Question& question) {
  std::set<bool> kept;
  std::erase_if(states_, [&](const State& state) {
    return !kept.insert(question.meets_condition(state)).second;
  });
  has_only_examples = true;
}

}  // namespace fenceline::model
