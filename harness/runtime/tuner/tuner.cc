#include "runtime/tuner/tuner.h"

#include <algorithm>

namespace fenceline::runtime {
namespace {

constexpr size_t kFinds = 12;
constexpr double kSpeedShare = 0.3;
// Of the trials for variety, those that follow a schedule for the condition; and of the rest, one
// for a state.
constexpr double kPressingShare = 0.4;
constexpr double kDirectedShare = 0.5;
constexpr size_t kFirstPresses = 12;  // of each schedule, which go before nearly all else
constexpr double kTrySeconds = 50e-6;
constexpr double kConfirmSeconds = 200e-6;
constexpr double kReplaySeconds = 500e-6;

}  // namespace

Tuner::Tuner(Knobs all, uint64_t seed)
    : Tuning(std::move(all)),
      random_(seed),
      condition_(knobs(), 4, 0.05, 0.6),
      speed_(knobs(), 2, 0.015) {}

// Variety takes its share first. Of the rest, speed gets all until the condition has been met,
// since until then there is no score to climb; afterwards it gets kSpeedShare, and the condition
// the rest.
Trial Tuner::next(double variety, const Wanted& wanted) {
  const double speed = has_hit_ ? (1 - variety) * kSpeedShare : 1 - variety;
  shares_ = {1 - variety - speed, speed, variety};
  const auto aim = static_cast<Aim>(
      std::max_element(owed_.begin() + (has_hit_ ? 0 : 1), owed_.end()) - owed_.begin());
  if (aim == Aim::kVariety) return {aim, {next_for_variety(wanted)}, kTrySeconds};
  Attempt attempt = (aim == Aim::kCondition ? condition_ : speed_).next(random_);
  double seconds = attempt.kind == Attempt::Kind::kTry ? kTrySeconds : kConfirmSeconds;
  if (attempt.kind == Attempt::Kind::kReplay) seconds = kReplaySeconds;
  return {aim, std::move(attempt), seconds};
}

Settings Tuner::directed_by(int schedule) {
  const Settings start = knobs().directed(schedule, random_);
  return random_.chance(0.3) ? knobs().mutated(start, random_) : start;
}

Settings Tuner::next_for_variety(const Wanted& wanted) {
  // Any thread may be the one that gives way, so each schedule has its turn.
  const double pressing = presses_ < kFirstPresses * wanted.condition.size() ? 0.9 : kPressingShare;
  if (!wanted.condition.empty() && random_.chance(pressing))
    return directed_by(wanted.condition[presses_++ % wanted.condition.size()]);
  if (!wanted.states.empty() && random_.chance(kDirectedShare))
    return directed_by(wanted.states[random_.below(wanted.states.size())]);
  if (finds_.empty() || random_.chance(0.35)) {
    return knobs().wild(random_.chance(0.5) ? 0.3 : 0.7, random_);
  }
  const Settings& found = finds_[random_.below(finds_.size())].settings;
  return random_.chance(0.3) ? found : knobs().mutated(found, random_);
}

void Tuner::learn_variety(const Settings& settings, double score) {
  // What was rare becomes common once it is found, so old scores fade.
  for (Find& each : finds_) each.score *= 0.98;
  const auto known =
      std::ranges::find_if(finds_, [&](const Find& each) { return each.settings == settings; });
  if (known != finds_.end()) {
    known->score = (known->score + score) / 2;
  } else {
    finds_.push_back({settings, score});
  }
  std::stable_sort(finds_.begin(), finds_.end(),
                   [](const Find& a, const Find& b) { return a.score > b.score; });
  if (finds_.size() > kFinds) finds_.pop_back();
}

void Tuner::learn(const Trial& trial, const Yield& yield) {
  if (yield.iterations == 0 || yield.seconds <= 0) return;
  // A trial that lost its CPU for a while should not buy the other aims that much time.
  const double spent = std::min(yield.seconds, 5 * kReplaySeconds);
  for (size_t aim = 0; aim < kAims; ++aim) owed_.at(aim) += spent * shares_.at(aim);
  owed_.at(static_cast<size_t>(trial.aim)) -= spent;

  constexpr double kEnoughHits = 20;
  has_hit_ = has_hit_ || yield.hits > 0;
  const Settings& settings = trial.attempt.settings;
  if (trial.aim == Aim::kCondition) {
    condition_.learn(trial.attempt, yield.hits / yield.seconds, spent, yield.hits < kEnoughHits);
  } else {
    condition_.consider(settings, yield.hits / yield.seconds);
  }
  // Of settings that are about as fast, those that also meet the condition are better.
  if (trial.aim == Aim::kSpeed)
    speed_.learn(trial.attempt, (yield.iterations + yield.hits) / yield.seconds, spent, false);
  if (trial.aim == Aim::kVariety) learn_variety(settings, yield.rarity / yield.seconds);
}

}  // namespace fenceline::runtime
