// The settings from which the tuner starts a search, by a plan's schedules or without one.
#include <algorithm>

#include "runtime/tuner/knobs.h"

namespace fenceline::runtime {
namespace {

// Leaves out what slows an access, and keeps what brings a line near.
int bringing(Touch touch) { return static_cast<int>(touch == Touch::kLate ? Touch::kNone : touch); }

}  // namespace

Settings Knobs::directed(int schedule, Random& random) const {
  Settings settings = plain();
  choose(settings, kSchedule, {schedule + 1}, random);
  if (settings[kSchedule] != schedule + 1) return fresh(random);
  const Schedule& plan = schedules_[schedule];
  if (plan.held == Schedule::kNone) {
    choose(settings, kBatch, {512}, random);
    choose(settings, kStep, {plan.depths.empty() ? 0 : 1}, random);
  } else if (plan.split != Schedule::kNone) {
    hold_through_interrupt(plan, settings, random);
  } else if (is_simulated_ || random.chance(plan.holds_stores ? 0.15 : 0.5)) {
    hold_by_touches(plan, settings, random);
  } else {
    hold_by_misses(plan, settings, random);
  }
  return tidied(std::move(settings));
}

// Needs a way to flush a line, or a machine whose caches are far apart.
void Knobs::hold_by_misses(const Schedule& plan, Settings& settings, Random& random) const {
  const auto set = [&](size_t knob, const std::vector<int>& choices) {
    choose(settings, knob, choices, random);
  };
  // Either a line for each iteration, or as many iterations at once as share a line.
  const bool is_dense = plan.holds_stores && random.chance(0.5);
  set(kStallLine, knobs_[kStallLine].values);
  set(kStride, {is_dense ? 8 : 128});
  set(kInterval, is_dense ? std::vector{8, 8, 16} : std::vector{1});
  set(kBatch, {is_dense ? 512 : 64});
  if (plan.holds_stores) set(stall(plan.held), {2, 3, 4, 6, 8, 12});
  if (!plan.holds_stores) set(delay(plan.held), {0, 0, 16, 48, 128, 256, 512});
  if (!plan.during.empty()) set(delay(plan.during[0]), {0, 0, 48, 128, 256, 512, 1024});
  if (!plan.holds_stores) set(kJitter, {0, 64, 256});
  for (int thread = 0; thread < threads_; ++thread) {
    for (int line = 0; line < std::ssize(lines_); ++line)
      set(touch(thread, line), {bringing(plan.touches[thread * lines_.size() + line])});
  }
}

// The other threads wait for the held one's loads, and its stores for them and for a signal's
// return.
void Knobs::hold_through_interrupt(const Schedule& plan, Settings& settings, Random& random) const {
  choose(settings, kStep, {1}, random);
  choose(settings, kStride, {128}, random);
  choose(settings, kStallLine, knobs_[kStallLine].values, random);
  choose(settings, stall(plan.held), {12, 16, 24, 32, 40}, random);
  if (!plan.during.empty())
    choose(settings, delay(plan.during[0]), {512, 1024, 2048, 4096}, random);
}

// Works on any CPU that runs out of order. A late address leaves a gap as long as the tuner likes,
// so the other threads aim at its middle. A store that misses leaves only that miss, so they
// start at once.
void Knobs::hold_by_touches(const Schedule& plan, Settings& settings, Random& random) const {
  const auto set = [&](size_t knob, const std::vector<int>& choices) {
    choose(settings, knob, choices, random);
  };
  bool is_late = plan.holds_stores;  // they wait for the divisions, whatever their addresses
  for (int line = 0; line < std::ssize(lines_); ++line) {
    for (int thread = 0; thread < threads_; ++thread) {
      // A faulty CPU may order a load after a store's address, though not after the store.
      const Touch how = plan.touches[thread * lines_.size() + line];
      set(touch(thread, line), {plan.holds_stores ? bringing(how) : static_cast<int>(how)});
    }
    // Under a schedule the held thread has lane 0, and resetting a line is a sure way to own it.
    const Touch held = plan.touches[plan.held * lines_.size() + line];
    set(owner(lines_[line].area), {held == Touch::kOwn || held == Touch::kPrefetch ? 0 : 1});
    is_late = is_late || held == Touch::kLate;
  }
  const bool is_dense = random.chance(0.6);
  set(kStride, {is_dense ? 8 : 128});
  set(kInterval, is_dense ? std::vector{4, 8, 8} : std::vector{1});
  set(kBatch, {is_dense ? 512 : 64});
  if (is_late) set(kLag, {12, 16, 24, 32});
  if (!is_late) set(delay(plan.held), {0, 0, 16});
  if (!is_late) set(miss(plan.held), {0, 0, 1, 2});
  if (!plan.during.empty())
    set(delay(plan.during[0]), is_late ? std::vector{16, 48, 48, 128} : std::vector{0, 0, 16});
}

Settings Knobs::streaming(Random& random) const {
  if (store_holders_.empty()) return fresh(random);
  const Schedule& plan = schedules_[store_holders_[random.below(store_holders_.size())]];
  Settings settings = plain();
  const auto set = [&](size_t knob, const std::vector<int>& choices) {
    choose(settings, knob, choices, random);
  };
  set(kInterval, {16, 24, 32, 48, 48, 64, 64, 96});
  // Meeting costs most where the CPUs are far apart; a beat need only outlast the slow stores.
  const int interval = std::max(settings[kInterval], 2);
  set(kBeat, {0, 0, 0, 2500 / interval, 4000 / interval, 5500 / interval, 7000 / interval});
  set(kReverse, {0, 1});
  set(kSameLine, {0, 1});
  set(kStallLine, knobs_[kStallLine].values);
  set(random.chance(0.4) ? stall(plan.held) : miss(plan.held), {1, 1, 1, 2});
  // The others aim at the time when its loads are done and its stores are not.
  for (const int thread : plan.during) set(drag(thread), {0, 0, 6, 12, 16});
  for (int line = 0; line < std::ssize(lines_); ++line) {
    set(owner(lines_[line].area), knobs_[owner(lines_[line].area)].values);
    for (int thread = 0; thread < threads_; ++thread)
      set(touch(thread, line), {0, 0, 2, bringing(plan.touches[thread * lines_.size() + line])});
  }
  return tidied(std::move(settings));
}

void Knobs::choose_owners(Settings& settings, Random& random) const {
  for (int area = 0; area < areas_; ++area)
    choose(settings, owner(area), knobs_[owner(area)].values, random);
}

Settings Knobs::in_lockstep(Random& random) const {
  Settings settings = plain();
  const auto set = [&](size_t knob, const std::vector<int>& choices) {
    choose(settings, knob, choices, random);
  };
  set(kInterval, {24, 32, 48, 48, 64, 64, 80, 96});
  const int interval = std::max(settings[kInterval], 2);
  set(kBeat, {0, 0, 2000 / interval, 2800 / interval, 4200 / interval, 6400 / interval});
  set(kReverse, {0, 1});
  set(kSameLine, {0, 0, 1});
  set(kStallLine, knobs_[kStallLine].values);
  const int brake = random.below(3);
  for (int thread = 0; thread < threads_; ++thread) {
    if (brake == 0) set(drag(thread), {6, 9, 12, 16});
    if (brake == 1) set(miss(thread), {1, 1, 2});
    if (brake == 2) set(stall(thread), {0, 1, 1});
  }
  choose_owners(settings, random);
  for (size_t knob = touch(0, 0); knob < knobs_.size(); ++knob) set(knob, {0, 0, 0, 2});
  return tidied(std::move(settings));
}

Settings Knobs::in_pursuit(Random& random) const {
  Settings settings = plain();
  const auto set = [&](size_t knob, const std::vector<int>& choices) {
    choose(settings, knob, choices, random);
  };
  set(kBatch, {8192, kLargestBatch});
  set(kInterval, {32, 48, 64, 64, 96, 128});
  set(kBeat, {15, 20, 20, 25, 25, 30, 40, 60, 80});
  set(kSameLine, {1});
  set(delay(random.below(threads_)), {16, 48, 48, 80, 128});
  choose_owners(settings, random);
  return tidied(std::move(settings));
}

Settings Knobs::hurried(Random& random) const {
  Settings settings = plain();
  choose(settings, kBatch, {2048, 4096, 8192, kLargestBatch, kLargestBatch}, random);
  choose(settings, kReverse, {0, 0, 1}, random);
  choose(settings, kSameLine, {0, 0, 1}, random);
  choose_owners(settings, random);
  // Lines that are asked for ahead arrive side by side. No thread keeps up with so quick a beat, so
  // none waits.
  if (random.chance(0.5)) {
    choose(settings, kInterval, {128, 256, 512, 1024, kLargestBatch}, random);
    choose(settings, kBeat, {8}, random);
    for (size_t knob = touch(0, 0); knob < knobs_.size(); ++knob)
      choose(settings, knob, {0, 1, 2, 2}, random);
  }
  return tidied(std::move(settings));
}

Settings Knobs::retimed(Settings settings, Random& random) const {
  const int thread = random.below(threads_);
  if (random.chance(0.6)) {
    // A gap may be a few cycles wide, which is finer than the knob's own steps.
    const int now = settings[delay(thread)];
    const int step = 1 + random.below(random.chance(0.5) ? 2 : 6 + now / 2);
    choose(settings, delay(thread), {now + step, std::max(now - step, 0)}, random);
  } else if (random.chance(0.4)) {
    choose(settings, kInterval,
           {std::max(settings[kInterval] / 2, 1), std::min(settings[kInterval] * 2, 64)}, random);
  } else {
    const size_t knob = random.chance(0.6) ? size_t{kLag} : miss(thread);
    choose(settings, knob, knobs_[knob].values, random);
  }
  return tidied(std::move(settings));
}

std::optional<Settings> Knobs::staggered(Settings settings, int lead) const {
  // A loop of a few turns ends sooner than its length says, since its exit is predicted.
  constexpr int kLeastDelay = 16;
  if (settings[kSchedule] == 0) return std::nullopt;
  const Schedule& plan = schedules_[settings[kSchedule] - 1];
  if (plan.during.empty()) return std::nullopt;
  const size_t held = delay(plan.held);
  const size_t other = delay(plan.during[0]);
  if (knobs_[held].is_fixed || knobs_[other].is_fixed) return std::nullopt;
  settings[held] = kLeastDelay + std::max(-lead, 0);
  settings[other] = kLeastDelay + std::max(lead, 0);
  if (!knobs_[kInterval].is_fixed) settings[kInterval] = 1;
  if (!knobs_[kStride].is_fixed) settings[kStride] = 128;
  return settings;
}

Settings Knobs::with_meetings(Settings settings, int meetings) const {
  constexpr int kLongestStretch = 16;
  if (!knobs_[kBatch].is_fixed)
    settings[kBatch] = std::min(settings[kInterval], kLongestStretch) * meetings;
  return settings;
}

}  // namespace fenceline::runtime
