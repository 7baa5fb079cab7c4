#include "runtime/tuner/climbers.h"

#include <algorithm>
#include <utility>

namespace fenceline::runtime {
namespace {

constexpr int kFreshTries = 50;
// A brief try pays more for starting, and a winner must beat the noise.
constexpr double kTryBar = 0.95;
constexpr double kConfirmBar = 1.02;
constexpr int kTriesBetweenRestarts = 250;

constexpr auto kByScore = [](const auto& a, const auto& b) { return a.score < b.score; };

}  // namespace

size_t Climbers::leader() const {
  return std::max_element(climbers_.begin(), climbers_.end(), kByScore) - climbers_.begin();
}

size_t Climbers::last() const {
  return std::min_element(climbers_.rbegin(), climbers_.rend(), kByScore).base() - 1 -
         climbers_.begin();
}

Attempt Climbers::next(Random& random) {
  if (to_confirm_) return *std::exchange(to_confirm_, std::nullopt);
  const size_t best = leader();
  if (climbers_[best].settings.empty()) return {knobs_.plain(), Attempt::Kind::kTry, best};
  if (!suggested_.empty()) {
    Attempt attempt{std::move(suggested_.back()), Attempt::Kind::kTry, last()};
    suggested_.pop_back();
    return attempt;
  }
  if (replay_owed_ > 0) {
    return {climbers_[best].settings, Attempt::Kind::kReplay, best};
  }
  if (++tries_ % kTriesBetweenRestarts == 0 && last() != best) climbers_[last()] = {};
  const size_t index = random.chance(0.4) ? best : random.below(climbers_.size());
  Climber& climber = climbers_[index];
  if (++climber.tries <= kFreshTries || climber.settings.empty()) {
    return {start_(knobs_, random), Attempt::Kind::kTry, index};
  }
  // The others' scores go stale as the machine drifts.
  if (index != best && random.chance(0.04))
    return {climber.settings, Attempt::Kind::kReplay, index};
  return {knobs_.mutated(climber.settings, random), Attempt::Kind::kTry, index};
}

void Climbers::learn(const Attempt& attempt, double score, double seconds, bool is_noisy) {
  seconds_ += seconds;
  // The share of time for replaying the best settings grows from none towards 95%, and is half of
  // that after opening_seconds_. next() replays for as long as time is owed.
  const double replay_share = 0.95 * seconds_ / (seconds_ + opening_seconds_);
  replay_owed_ += seconds * (replay_share - (attempt.kind == Attempt::Kind::kReplay ? 1 : 0));
  // A knob has to earn its place, or those that cost little would pile up and block better moves.
  score *= knobs_.simplicity(attempt.settings);
  Climber& climber = climbers_[attempt.climber];
  if (attempt.settings == climber.settings) {
    climber.score += (is_noisy ? 0.03 : 0.2) * (score - climber.score);
    return;
  }
  if (attempt.kind == Attempt::Kind::kConfirm && is_noisy)
    score = (attempt.first_score + 3 * score) / 4;
  if (score <= climber.score * (attempt.kind == Attempt::Kind::kTry ? kTryBar : kConfirmBar) &&
      !climber.settings.empty())
    return;
  if (attempt.kind == Attempt::Kind::kTry && !climber.settings.empty()) {
    to_confirm_ = {attempt.settings, Attempt::Kind::kConfirm, attempt.climber, score};
  } else if (attempt.kind != Attempt::Kind::kReplay) {
    climber.settings = attempt.settings;
    climber.score = score;
  }
}

void Climbers::consider(const Settings& settings, double score) {
  if (score * knobs_.simplicity(settings) <= climbers_[leader()].score || to_confirm_) return;
  to_confirm_ = {settings, Attempt::Kind::kConfirm, last(), score};
}

Settings Climbers::best() const {
  const Settings& settings = climbers_[leader()].settings;
  return settings.empty() ? knobs_.plain() : settings;
}

}  // namespace fenceline::runtime
