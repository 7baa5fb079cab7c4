#include "runtime/tuner/tuner.h"

#include <algorithm>

namespace fenceline::runtime {
namespace {

constexpr size_t kFinds = 12;
constexpr double kSpeedShare = 0.4;
// Of the trials for variety, those that follow a schedule for the condition; and of the rest, one
// for a state.
constexpr double kPressingShare = 0.4;
constexpr double kDirectedShare = 0.5;
constexpr size_t kFirstPresses = 12;  // of each schedule, which go before nearly all else
constexpr double kTrySeconds = 50e-6;
constexpr long kTryBatch = 1920;
// Nothing may hold up the first presses on a condition.
constexpr double kFirstSeconds = 0.01;
constexpr long kFirstBatch = 192;
constexpr double kConfirmSeconds = 200e-6;
constexpr double kReplaySeconds = 500e-6;

constexpr size_t index_of(Aim aim) { return static_cast<size_t>(aim); }

Settings racing_start(const Knobs& knobs, Random& random) {
  if (random.chance(0.25)) return knobs.in_pursuit(random);
  if (random.chance(0.4)) return knobs.in_lockstep(random);
  return random.chance(0.6) ? knobs.streaming(random) : knobs.fresh(random);
}

Settings quick_start(const Knobs& knobs, Random& random) {
  return random.chance(0.8) ? knobs.hurried(random) : knobs.fresh(random);
}

}  // namespace

Tuner::Tuner(Knobs all, uint64_t seed, std::vector<Settings> starts)
    : Tuning(std::move(all)), random_(seed), starts_(std::move(starts)) {
  add_regime(0);
}

void Tuner::add_regime(double distance) {
  Regime regime{distance,
                {{knobs(), 4, 0.04, racing_start},
                 {knobs(), 3, 0.03, racing_start},
                 {knobs(), 2, 0.008, quick_start}}};
  for (const Settings& start : starts_) {
    for (const Aim aim : {Aim::kCondition, Aim::kOverlap})
      regime.climbers[index_of(aim)].suggest(start);
  }
  for (const Regime& other : regimes_) {
    for (size_t aim = 0; aim < other.climbers.size(); ++aim)
      regime.climbers[aim].suggest(other.climbers[aim].best());
  }
  regimes_.push_back(std::move(regime));
}

size_t Tuner::regime_at(double distance) {
  constexpr double kLeastRatio = 1.7;
  constexpr size_t kMostRegimes = 4;
  constexpr double kSettlingSeconds = 0.005;
  if (distance <= 0) return latest_;
  if (regimes_[0].distance == 0) regimes_[0].distance = distance;
  const auto ratio = [&](const Regime& each) {
    return std::max(each.distance / distance, distance / each.distance);
  };
  const auto nearest = std::ranges::min_element(regimes_, {}, ratio);
  // A busy host spoils a measurement now and then.
  if (ratio(*nearest) <= kLeastRatio) strange_since_ = seconds_;
  if (seconds_ - strange_since_ > kSettlingSeconds && regimes_.size() < kMostRegimes) {
    strange_since_ = seconds_;
    add_regime(distance);
    return latest_ = regimes_.size() - 1;
  }
  if (ratio(*nearest) <= kLeastRatio) nearest->distance += 0.02 * (distance - nearest->distance);
  return latest_ = nearest - regimes_.begin();
}

Settings Tuner::best() const {
  const Aim aim = has_hit_ ? Aim::kCondition : (has_overlapped_ ? Aim::kOverlap : Aim::kSpeed);
  return std::ranges::max_element(regimes_, {}, &Regime::seconds)->climbers[index_of(aim)].best();
}

// Variety takes its share first. Of the rest, speed gets kSpeedShare, or all while there is no
// other score to climb.
Trial Tuner::next(double variety, const Wanted& wanted, double distance) {
  const double rest = 1 - variety;
  const double racing = has_hit_ || has_overlapped_ ? rest * (1 - kSpeedShare) : 0;
  shares_ = {has_hit_ ? racing : 0, has_hit_ ? 0 : racing, rest - racing, variety};
  size_t most_owed = index_of(Aim::kSpeed);
  for (size_t aim = 0; aim < kAims; ++aim) {
    if (shares_.at(aim) > 0 && owed_.at(aim) > owed_.at(most_owed)) most_owed = aim;
  }
  const auto aim = static_cast<Aim>(most_owed);
  const size_t regime = regime_at(distance);
  if (aim == Aim::kVariety)
    return {aim, {next_for_variety(wanted)}, kTrySeconds, kLargestBatch, regime};
  Attempt attempt = regimes_[regime].climbers[most_owed].next(random_);
  double seconds = attempt.kind == Attempt::Kind::kTry ? kTrySeconds : kConfirmSeconds;
  if (attempt.kind == Attempt::Kind::kReplay) seconds = kReplaySeconds;
  // One whole batch of a slow race would take as long as many tries.
  long batch =
      attempt.kind == Attempt::Kind::kTry && aim != Aim::kSpeed ? kTryBatch : kLargestBatch;
  if (!has_hit_ && seconds_ < kFirstSeconds) batch = kFirstBatch;
  return {aim, std::move(attempt), seconds, batch, regime};
}

Settings Tuner::directed_by(int schedule) {
  const Settings start = knobs().directed(schedule, random_);
  return random_.chance(0.3) ? knobs().mutated(start, random_) : start;
}

Settings Tuner::next_for_variety(const Wanted& wanted) {
  if (!has_hit_ && starts_tried_ < starts_.size()) return starts_[starts_tried_++];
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

  constexpr double kEnoughEvents = 20;
  has_hit_ = has_hit_ || yield.hits > 0;
  has_overlapped_ = has_overlapped_ || yield.overlapped > 0;
  const Settings& settings = trial.attempt.settings;
  Regime& regime = regimes_[trial.regime];
  regime.seconds += spent;
  seconds_ += spent;
  // Of settings that are about as fast, those in which the threads also race are better.
  const std::array events = {yield.hits, yield.overlapped,
                             yield.iterations + (has_hit_ ? yield.hits : yield.overlapped) / 4};
  for (size_t aim = 0; aim < events.size(); ++aim) {
    const double score = events.at(aim) / yield.seconds;
    if (aim == index_of(trial.aim)) {
      regime.climbers[aim].learn(trial.attempt, score, spent, events.at(aim) < kEnoughEvents);
    } else if (aim == index_of(Aim::kSpeed) && settings[Knobs::kSchedule] != 0) {
      continue;  // threads that run in turn are quick, and test nothing
    } else if (events.at(aim) >= (aim == index_of(Aim::kCondition) ? 1 : kEnoughEvents)) {
      regime.climbers[aim].consider(settings, score);
    }
  }
  if (trial.aim == Aim::kVariety) learn_variety(settings, yield.rarity / yield.seconds);
}

}  // namespace fenceline::runtime
