#include "checker/search/examiner.h"

#include <algorithm>
#include <cmath>

#include "base/limits.h"
#include "checker/search/viewing.h"

namespace fenceline::model {
namespace {

bool has_plain_access_in_loop(const Subject& subject) {
  for (const SubjectThread& thread : subject.threads) {
    const std::vector<Step>& steps = thread.routine.steps;
    const std::vector<size_t> labels = thread.routine.label_steps();
    for (size_t end = 0; end < steps.size(); ++end) {
      if (!steps[end].target()) continue;
      for (size_t inside = labels[*steps[end].target()]; inside < end; ++inside) {
        if (steps[inside].is(Order::kPlain)) return true;
      }
    }
  }
  return false;
}

Witnessed witnessed(const Finding& finding, const Subject& subject, const Candidate& candidate) {
  return {finding, &subject, std::make_shared<Execution>(candidate.execution), candidate.script()};
}

}  // namespace

Examiner::Examiner(const Subject& subject, const Model& model, const Effort& effort,
                   const Goal& goal)
    : subject_(subject),
      evaluator_(model),
      effort_(effort),
      goal_(goal),
      causality_(Causality::of(subject, model, effort)) {
  for (const Axiom& flag : model.flags) {
    if (goal.wants_flags && (flag.is_race || !goal.stops_at_flaw)) unraised_.push_back(&flag);
  }
  result_.judgement.has_sought_races = std::ranges::any_of(unraised_, &Axiom::is_race);
  result_.judgement.rounds = effort.rounds;
  // The kernel's tests stand for a loop by a filter, so what that drops never happens. Its other
  // flags are about locks that are left held, as they are in any part of an execution.
  flags_every_round_ =
      !subject.is_kernel_source || (subject.test->question.filter.kind == Formula::Kind::kTrue &&
                                    has_plain_access_in_loop(subject));
}

// A race or a failed assert may lie in a round of a loop that comes to nothing. And a thread that
// fails may leave another waiting for it, which must not hide the failure.
Explorer::Options Examiner::options() const {
  using enum Explorer::Spinners;
  const Question& question = subject_.test->question;
  const bool flags_everything = !unraised_.empty() && flags_every_round_;
  const bool filters_early = !flags_everything && question.filter.kind != Formula::Kind::kTrue;
  return {.spinners = flags_everything || !question.assertions.empty() ? kAll : kStuck,
          .wanted = filters_early ? &question.filter : nullptr,
          .script = goal_.script};
}

// Most tests are done before it would pay to prepare for a large one.
Examiner::Result Examiner::list_states() {
  constexpr long kSmallSearch = 10'000;
  try {
    try {
      Explorer::Options small = options();
      small.most_steps = causality_ ? 0 : kSmallSearch;
      Explorer(subject_, evaluator_, effort_, small).run([&](const Candidate& each) {
        visit(each);
      });
    } catch (const Explorer::Outgrown&) {
      search_large();
    }
  } catch (const Unknown& unknown) {
    result_.judgement.add(unknown);
  } catch (const Enough&) {
    return std::move(result_);
  }
  return std::move(result_);
}

void Examiner::search_large() {
  const Model& model = evaluator_.model();
  std::erase_if(unraised_,
                [&](const Axiom* flag) { return !may_be_raised(*flag, model, subject_); });
  symmetry_.emplace(subject_);
  if (unraised_.empty()) unseen_ = UnseenStates::of(subject_);
  for (const State& state : result_.judgement.take_states()) add(state);
  std::deque<Examiner> helpers;
  std::deque<Explorer> explorers;
  std::vector<std::pair<Explorer*, Explorer::Visit>> team;
  for (size_t i = 0; i < std::max<size_t>(effort_.threads, 1); ++i) {
    Examiner& helper = helpers.emplace_back(subject_, model, effort_, goal_);
    std::tie(helper.unraised_, helper.symmetry_, helper.unseen_, helper.result_) =
        std::tie(unraised_, symmetry_, unseen_, result_);
    Explorer::Options large = options();
    if (goal_.script == nullptr) large.twins = symmetry_->twins();
    if (unseen_)
      large.is_exhausted = [&helper](const auto& runners) {
        return helper.unseen_->is_exhausted(runners);
      };
    team.emplace_back(&explorers.emplace_back(subject_, helper.evaluator_, effort_, large),
                      [&helper](const Candidate& candidate) { helper.visit(candidate); });
  }
  const auto collect = [&] {
    for (Examiner& helper : helpers) {
      result_.judgement.absorb(std::move(helper.result_.judgement));
      result_.elsewhere.absorb(std::move(helper.result_.elsewhere));
      if (!helper.result_.script.empty()) result_.script = helper.result_.script;
    }
  };
  try {
    Explorer::run_together(team);
  } catch (...) {
    collect();
    throw;
  }
  collect();
}

Examiner::Result Examiner::find_examples() {
  const Question& question = subject_.test->question;
  for (const bool meets : {true, false}) {
    const Formula wanted{
        .kind = Formula::Kind::kAnd,
        .operands = {question.filter, meets ? question.condition
                                            : Formula{.kind = Formula::Kind::kNot,
                                                      .operands = {question.condition}}}};
    const auto is_example = [&](const State& state) {
      return question.meets_condition(state) == meets;
    };
    try {
      Explorer(subject_, evaluator_, effort_, {.wanted = &wanted}).run([&](const Candidate& each) {
        visit(each);
        if (std::ranges::any_of(result_.judgement.found_states(), is_example)) throw Enough{};
      });
    } catch (const Enough&) {
      continue;
    } catch (const Unknown& unknown) {
      result_.judgement.add(unknown);
    }
  }
  result_.judgement.has_only_examples = true;
  return std::move(result_);
}

bool Examiner::adds_to_judgement(const Outcome& outcome) const {
  const Judgement& real = result_.judgement;
  const Judgement& own = outcome.is_real ? real : result_.elsewhere;
  return (outcome.unknown && real.is_new_gap(*outcome.unknown)) ||
         (outcome.state && !own.found_states().contains(*outcome.state)) ||
         std::ranges::any_of(outcome.findings, [&](const Finding& each) { return !own.has(each); });
}

void Examiner::visit(const Candidate& candidate) {
  result_.judgement.has_strayed = result_.judgement.has_strayed || candidate.has_strayed;
  const Outcome outcome = outcomes_.outcome_of(candidate);
  const bool hangs = goal_.wants_flags && !outcome.state && outcome.findings.empty() &&
                     result_.judgement.find(Finding::Cause::kEndlessLoop) == nullptr &&
                     candidate.hangs();
  const bool has_news = hangs || adds_to_judgement(outcome);
  const bool may_raise =
      !unraised_.empty() && outcome.is_real && (flags_every_round_ || outcome.state);
  if (!has_news && !may_raise) return;
  evaluator_.start(candidate.execution);
  if (evaluator_.broken_axiom(!candidate.is_cut_short()) != nullptr) return;
  if (has_news && causality_ && !candidate.is_cut_short() &&
      !causality_->commit(evaluator_).is_whole) {
    if (causality_->is_bounded()) result_.judgement.add(Unknown{Unknown::Reason::kLoopBound});
    return;
  }
  if (hangs) add({.findings = {hang_in(candidate)}, .is_real = outcome.is_real}, candidate);
  add(outcome, candidate);
  if (may_raise) {
    std::erase_if(unraised_, [&](const Axiom* flag) {
      const bool applies = outcome.state || !subject_.is_kernel_source || flag->is_race;
      return applies && raise(*flag, candidate);
    });
  }
  if (!goal_.stops_at_flaw) return;
  if (outcome.state && outcome.is_real && subject_.test->question.is_sought(*outcome.state))
    result_.script = candidate.script();
  if (!result_.script.empty() || !result_.judgement.findings.empty()) throw Enough{};
}

void Examiner::add(const Outcome& outcome, const Candidate& candidate) {
  Judgement& own = outcome.is_real ? result_.judgement : result_.elsewhere;
  for (const Finding& finding : outcome.findings) {
    if (!own.has(finding)) own.add(witnessed(finding, subject_, candidate));
  }
  if (outcome.unknown) result_.judgement.add(*outcome.unknown);
  if (!outcome.state || own.found_states().contains(*outcome.state)) return;
  if (outcome.is_real) {
    add(*outcome.state);
  } else {
    own.add(*outcome.state);
  }
}

void Examiner::add(const State& state) {
  for (const State& image : symmetry_ ? symmetry_->images_of(state) : std::set{state}) {
    if (unseen_) unseen_->note(image);
    if (result_.judgement.add(image) && has_too_many_states())
      throw Unknown{Unknown::Reason::kStates};
  }
}

// The search varies the last threads outcome. If the rest are like those, the states to come
// multiply in step with the values that have not varied yet.
bool Examiner::has_too_many_states() const {
  constexpr size_t kSample = 2048;
  const std::set<State>& states = result_.judgement.found_states();
  if (states.size() != kSample) return states.size() > effort_.most_states;
  const State& first = *states.begin();
  double varied = 0;
  for (size_t i = 0; i < first.size(); ++i) {
    const auto differs = [&](const State& each) { return each[i] != first[i]; };
    varied += std::ranges::any_of(states, differs) ? 1 : 0;
  }
  return std::pow(kSample, static_cast<double>(first.size()) / varied) > limits::kStates;
}

bool Examiner::raise(const Axiom& flag, const Candidate& candidate) {
  if (!evaluator_.holds(flag)) return false;
  const Flag& raised =
      result_.judgement.flags.emplace_back(raised_flag(flag, evaluator_, candidate.space));
  Finding race{Finding::Cause::kRace};
  for (const EventView& event : raised.events) {
    if (race.culprit.role == Culprit::Role::kNobody || race.culprit.thread == Event::kNone)
      race.culprit = Culprit::of_thread(event.thread, event.where);
  }
  race.events = raised.events;
  if (flag.is_race) result_.judgement.add(witnessed(race, subject_, candidate));
  return true;
}

}  // namespace fenceline::model
