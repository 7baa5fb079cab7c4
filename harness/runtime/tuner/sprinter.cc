#include "runtime/tuner/sprinter.h"

namespace fenceline::runtime {
namespace {

// Starting a trial costs as much as dozens of iterations, so a good best is replayed at length.
constexpr int kTryMeetings = 16;
constexpr int kReplayMeetings = 128;
constexpr int kPoorReplayMeetings = 48;
constexpr double kReplayShare = 0.7;
constexpr double kGoodShare = 0.3;

}  // namespace

Trial Sprinter::next(double /*variety*/, const Wanted& wanted, double /*distance*/) {
  if (bisection_) {
    if (const std::optional<Settings> settings = knobs().staggered(start_, bisection_->lead()))
      return {Aim::kCondition, {knobs().with_meetings(*settings, kTryMeetings)}};
    end_bisection();
  }
  if (replay_owed_ > 0) {
    const int meetings = best_share_ >= kGoodShare / 3 ? kReplayMeetings : kPoorReplayMeetings;
    return {Aim::kCondition, {knobs().with_meetings(best_, meetings), Attempt::Kind::kReplay}};
  }
  return {Aim::kCondition, {knobs().with_meetings(explore(wanted), kTryMeetings)}};
}

Settings Sprinter::explore(const Wanted& wanted) {
  const bool is_for_variety = ++tries_ % 4 == 0 || (wanted.condition.empty() && tries_ % 2 == 0);
  if (is_for_variety && !wanted.states.empty())
    return knobs().directed(wanted.states[random_.below(wanted.states.size())], random_);
  if (!best_.empty() && random_.chance(0.7))
    return random_.chance(0.75) ? knobs().retimed(best_, random_) : knobs().mutated(best_, random_);
  // Threads that run freely may find what no schedule foresees.
  if (wanted.condition.empty() || (is_for_variety && best_.empty())) return knobs().fresh(random_);
  Settings start = knobs().directed(wanted.condition[presses_ % wanted.condition.size()], random_);
  // Each schedule is first tried as it is, since that is enough where its gap is wide.
  if (presses_++ >= wanted.condition.size() && best_share_ < kGoodShare) start_ = start;
  return start;
}

void Sprinter::end_bisection() {
  bisection_.reset();
  start_.clear();
}

void Sprinter::learn(const Trial& trial, const Yield& yield) {
  if (bisection_) {
    if (!bisection_->learn(yield.usual)) end_bisection();
  } else if (!start_.empty()) {
    bisection_.emplace();
  }
  if (yield.seconds <= 0 || yield.iterations <= 0) return;
  const double rate = yield.hits / yield.seconds;
  const double share = yield.hits / yield.iterations;
  const bool is_replay = trial.attempt.kind == Attempt::Kind::kReplay;
  // A longer batch flatters a replay, so it can only expose a lucky try.
  if (is_replay && rate < best_rate_) best_rate_ = (best_rate_ + rate) / 2;
  if (is_replay) best_share_ = share;
  if (!is_replay && rate > best_rate_) {
    best_ = trial.attempt.settings;
    best_rate_ = rate;
    best_share_ = share;
  }
  if (best_share_ >= kGoodShare) end_bisection();
  // Replaying a poor best would take the time in which to find a good one.
  const double owed = best_share_ >= kGoodShare / 3 ? kReplayShare : kReplayShare / 3;
  if (!best_.empty()) replay_owed_ += yield.seconds * (owed - (is_replay ? 1 : 0));
}

}  // namespace fenceline::runtime
