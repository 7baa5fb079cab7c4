#include "runtime/tuner.h"

#include <algorithm>

namespace fenceline::runtime {
namespace {

constexpr size_t kPopulation = 8;
constexpr double kTryingSeconds = 60e-6;
constexpr double kReplaySeconds = 400e-6;
constexpr int kOpeningTrials = 60;

}  // namespace

void Tuner::Population::learn(const Settings& settings, double score, bool is_noisy, bool admit) {
  const auto known = std::find_if(members.begin(), members.end(),
                                  [&](const Candidate& each) { return each.settings == settings; });
  if (known != members.end()) {
    // A first try is short and was picked for being lucky, so a replay outweighs it.
    const double weight = std::max(is_noisy ? 0.05 : 0.25, 1.0 / (known->plays++ + 0.3));
    known->score += weight * (score - known->score);
  } else if (admit) {
    members.push_back({settings, score, 1});
  }
  std::stable_sort(members.begin(), members.end(),
                   [](const Candidate& a, const Candidate& b) { return a.score > b.score; });
  if (members.size() > kPopulation) members.pop_back();
}

const Settings& Tuner::any_of(const Population& population) {
  return population.members[random_.below(population.members.size())].settings;
}

Trial Tuner::next(double variety) {
  share_ = variety;
  return variety_owed_ > 0 ? next_for_variety() : next_for_condition();
}

Trial Tuner::next_for_condition() {
  const auto trying = [](Settings settings) {
    return Trial{std::move(settings), Trial::Aim::kCondition, kTryingSeconds};
  };
  if (condition_.members.empty()) return trying(knobs_.plain());
  if (condition_.trials < kOpeningTrials) return trying(knobs_.drawn(0.08, random_));
  const Candidate& leader = condition_.members[0];
  if (leader.plays < 2 || random_.chance(0.3)) {
    return {random_.chance(0.9) ? leader.settings : any_of(condition_), Trial::Aim::kCondition,
            leader.plays < 2 ? 2 * kTryingSeconds : kReplaySeconds};
  }
  if (random_.chance(0.1)) return trying(knobs_.drawn(0.08, random_));
  if (random_.chance(0.1)) return trying(knobs_.mutated(knobs_.plain(), random_));
  return trying(
      knobs_.mutated(random_.chance(0.7) ? leader.settings : any_of(condition_), random_));
}

Trial Tuner::next_for_variety() {
  Trial trial{{}, Trial::Aim::kVariety, kTryingSeconds};
  if (variety_.members.empty() || random_.chance(0.35)) {
    trial.settings = knobs_.drawn(random_.chance(0.5) ? 0.15 : 0.4, random_);
  } else if (random_.chance(0.3)) {
    trial.settings = any_of(variety_);
  } else {
    trial.settings = knobs_.mutated(any_of(variety_), random_);
  }
  return trial;
}

void Tuner::learn(const Trial& trial, const Yield& yield) {
  if (yield.iterations == 0 || yield.seconds <= 0) return;
  const bool for_variety = trial.aim == Trial::Aim::kVariety;
  ++(for_variety ? variety_ : condition_).trials;
  // A trial that lost its CPU for a while should not buy the other aim that much time.
  const double spent = std::min(yield.seconds, 5 * kReplaySeconds);
  variety_owed_ += spent * (for_variety ? share_ - 1 : share_);

  // Iterations count for a little, so that speed decides until there are hits.
  constexpr double kWorthOfIteration = 1e-7;
  constexpr double kEnoughHits = 10;
  condition_.learn(trial.settings,
                   (yield.hits + kWorthOfIteration * yield.iterations) / yield.seconds,
                   yield.hits < kEnoughHits, true);
  variety_.learn(trial.settings, yield.rarity / yield.seconds, false, for_variety);
  // What was rare becomes common once it is found, so old scores fade.
  if (for_variety) {
    for (Candidate& each : variety_.members) each.score *= 0.98;
  }
}

Settings Tuner::best() const {
  const std::vector<Candidate>& members = condition_.members;
  const auto proven = std::find_if(members.begin(), members.end(),
                                   [](const Candidate& each) { return each.plays > 2; });
  if (proven != members.end()) return proven->settings;
  return members.empty() ? knobs_.plain() : members[0].settings;
}

}  // namespace fenceline::runtime
