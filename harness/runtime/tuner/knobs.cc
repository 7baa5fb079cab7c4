#include "runtime/tuner/knobs.h"

#include <algorithm>

#include "base/limits.h"

namespace fenceline::runtime {

Knobs::Knobs(const Plan& plan, const std::vector<Setting>& fixed, bool has_spare_cpus,
             bool is_simulated)
    : threads_(plan.threads),
      areas_(static_cast<int>(plan.areas.size())),
      lines_(plan.steered_lines()),
      is_simulated_(is_simulated),
      schedules_(plan.schedules) {
  for (size_t i = 0; i < schedules_.size(); ++i) {
    if (schedules_[i].holds_stores && plan.question.is_sought(schedules_[i].state))
      store_holders_.push_back(i);
  }
  const Strings no_yes = {"no", "yes"};
  // clang-format off
  knobs_ = {
      {"batch", {64, 128, 256, 512, 1024, 2048, 4096, 8192, kLargestBatch}, 8192, 3,
       {512, 4096, 8192, kLargestBatch}},
      // About as many iterations as a store buffer holds is often best.
      {"interval", {1, 2, 4, 8, 16, 24, 32, 48, 64, 80, 96, 128, 256, 512, 1024, kLargestBatch},
       kLargestBatch, 6, {4, 16, 32, 48, 64, 64, 64, 128, 128, 512, kLargestBatch}},
      {"beat", {0, 8, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160, 200, 260, 320, 400, 640,
                1000, 2000, 4000}, 0, 6, {0, 0, 0, 0, 0, 15, 25, 40, 60, 100, 200}},
      {"stride", {8, 16, 32, 64, 128, 256}, 8, 2, {8}},
      {"same_line", {0, 1}, 0, 2, {0, 1}, no_yes},
      {"skew", {0, 8, 32, 64, 320, 1088, 2112}, 1088, 1, {1088}},
      {"reverse", {0, 1}, 0, 2, {0, 1}, no_yes},
      {"jitter", {0, 16, 64, 256, 1024, 4096}, 0},
      {"stress", {0, 1, 2}, 0, has_spare_cpus ? 4 : 0, {}, {"none", "stream", "steal"}},
      {"step", {0, 1}, 0, plan.steps.empty() ? 0 : 1, {}, no_yes},
      {"stall_line", {0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 31}, 0, 2, {0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 31}},
      {"lag", {0, 2, 4, 6, 8, 12, 16, 24, 32, 48}, 0},
      {"schedule", {0, kMostSchedules}, 0, 0, {0}},
  };
  // clang-format on
  Knob owner{"", {kSplit}, kSplit, 3, {}, {"split"}};
  for (int thread = 0; thread < threads_; ++thread) {
    const std::string number = std::to_string(thread);
    knobs_.push_back({"delay." + number, {0, 16, 48, 128, 256, 512, 1024, 4096}, 0, 2});
    knobs_.push_back({"pace." + number, {0, 1, 2, 4, 8, 16, 24, 32, 48, 64, 96, 128}, 0, 2});
    knobs_.push_back({"stall." + number,
                      {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 40},
                      0,
                      4,
                      {0, 0, 0, 0, 1, 2, 2, 3, 6}});
    knobs_.push_back({"miss." + number, {0, 1, 2, 4}, 0, 3, {0, 0, 0, 1, 2}});
    knobs_.push_back(
        {"drag." + number, {0, 2, 4, 6, 9, 12, 16, 24, 32, 48}, 0, 3, {0, 0, 0, 6, 12}});
    owner.values.push_back(thread);
    owner.labels.push_back(number);
  }
  owner.likely = owner.values;
  for (const Area& area : plan.areas) {
    owner.name = "owner." + area.name;
    knobs_.push_back(owner);
  }
  for (int thread = 0; thread < threads_; ++thread) {
    for (const SteeredLine& line : lines_) {
      knobs_.push_back({"touch." + std::to_string(thread) + "." + line.name,
                        {0, 1, 2, 3, 4},
                        0,
                        2,
                        {0, 0, 0, 0, 1, 2},
                        {"none", "prefetch", "own", "flush", "late"}});
    }
  }
  for (size_t index = 0; index < knobs_.size(); ++index) {
    Knob& knob = knobs_[index];
    for (const Setting& setting : fixed) {
      // "owner" fixes owner.x and owner.y alike.
      if (knob.name == setting.name || knob.name.starts_with(setting.name + ".")) {
        fix(knob, setting.value);
      }
    }
    if (is_simulated && (knob.name.starts_with("stall") || knob.name.starts_with("drag") ||
                         index == kBeat || index == kStep))
      fix(knob, knob.labels.empty() ? "0" : "no");
    // Stepping through a large batch would take seconds.
    if (index == kStep && knobs_[kBatch].is_fixed) knob.weight = 0;
    // A stepped try costs as much as dozens of others, so only a fresh start may choose it.
    if (index == kStep) continue;
    if (!knob.is_fixed) lottery_.insert(lottery_.end(), knob.weight, index);
  }
}

void Knobs::validate(const Setting& setting) {
  Plan widest;
  widest.threads = limits::kThreads;
  widest.areas = {{"x"}};
  Strings families;
  for (Knob& knob : Knobs(widest, {}, true).knobs_) {
    families.push_back(split(knob.name, '.')[0]);
    if (families.back() != split(setting.name, '.')[0]) continue;
    knob.name = setting.name;
    fix(knob, setting.value);
    return;
  }
  std::sort(families.begin(), families.end());
  families.erase(std::unique(families.begin(), families.end()), families.end());
  throw Error("unknown setting '" + setting.name + "'; " + suggest(setting.name, families));
}

void Knobs::fix(Knob& knob, const std::string& value) {
  knob.is_fixed = true;
  if (!knob.labels.empty()) {
    const auto found = std::find(knob.labels.begin(), knob.labels.end(), value);
    if (found == knob.labels.end()) {
      throw Error(knob.name + " cannot be '" + value + "'; " + suggest(value, knob.labels));
    }
    knob.plain = knob.values[found - knob.labels.begin()];
    return;
  }
  const int unit = knob.name == "stride" || knob.name == "skew" ? 8 : 1;
  const int least = knob.name == "batch" ? 1 : knob.values.front();
  knob.plain = is_number(value) && value.size() < 9 ? std::stoi(value) : -1;
  if (knob.plain < least || knob.plain > knob.values.back() || knob.plain % unit != 0) {
    throw Error(knob.name + " cannot be '" + value + "'; it takes " + std::to_string(least) +
                " to " + std::to_string(knob.values.back()) + (unit > 1 ? " in steps of 8" : ""));
  }
}

Settings Knobs::plain() const {
  Settings settings;
  for (const Knob& knob : knobs_) settings.push_back(knob.plain);
  return tidied(std::move(settings));
}

Settings Knobs::fresh(Random& random) const { return wild(0.08, random); }

Settings Knobs::wild(double wildness, Random& random) const {
  Settings settings;
  for (const Knob& knob : knobs_) {
    const std::vector<int>& pool = random.chance(wildness) ? knob.values : knob.likely;
    const bool turns = !knob.is_fixed && knob.weight > 0 && !pool.empty();
    settings.push_back(turns ? pool[random.below(pool.size())] : knob.plain);
  }
  return tidied(std::move(settings));
}

void Knobs::choose(Settings& settings, size_t knob, const std::vector<int>& choices,
                   Random& random) const {
  if (!knobs_[knob].is_fixed) settings[knob] = choices[random.below(choices.size())];
}

Settings Knobs::mutated(Settings settings, Random& random) const {
  constexpr int kMostRounds = 12;
  if (lottery_.empty()) return settings;
  const Settings before = without_idle(settings);
  int rounds = 0;
  do {
    const size_t index = lottery_[random.below(lottery_.size())];
    const std::vector<int>& values = knobs_[index].values;
    const auto now =
        std::lower_bound(values.begin(), values.end(), settings[index]) - values.begin();
    auto next = (now + 1 + random.below(values.size() - 1)) % std::ssize(values);
    if (knobs_[index].labels.empty() && random.chance(0.6)) {
      next = std::clamp<long>(now + (random.chance(0.5) ? 1 : -1), 0, std::ssize(values) - 1);
    }

    const bool resets = settings[index] != knobs_[index].plain && random.chance(0.25);
    settings[index] = resets ? knobs_[index].plain : values[next];
  } while (random.chance(0.4) || (++rounds < kMostRounds && without_idle(settings) == before));
  return tidied(std::move(settings));
}

// Some knobs do nothing unless another is on. A try that turned only those would be wasted.
Settings Knobs::without_idle(Settings settings) const {
  bool is_stalled = false;
  for (int thread = 0; thread < threads_; ++thread) is_stalled |= settings[stall(thread)] > 0;
  if (!is_stalled) settings[kStallLine] = 0;
  const auto touches = settings.begin() + static_cast<long>(touch(0, 0));
  constexpr int kLate = static_cast<int>(Touch::kLate);
  if (settings[kLag] == 0) std::replace(touches, settings.end(), kLate, 0);
  if (settings[kSchedule] == 0 && std::count(touches, settings.end(), kLate) == 0)
    settings[kLag] = 0;
  if (areas_ == 1) settings[kSameLine] = 1;
  if (settings[kSameLine] != 0) {
    settings[kSkew] = 0;
    for (int area = 1; area < areas_; ++area) settings[owner(area)] = 0;
  }
  return settings;
}

// Meetings are slow, so a batch with many would make a poor candidate costly to try.
Settings Knobs::tidied(Settings settings) const {
  constexpr int kMostMeetings = 256;
  constexpr int kSteppedBatch = 4;
  if (settings[kSchedule] > std::ssize(schedules_)) settings[kSchedule] = 0;
  if (is_simulated_) {
    std::replace(settings.begin() + static_cast<long>(touch(0, 0)), settings.end(),
                 static_cast<int>(Touch::kFlush), 0);
  }
  if (settings[kStep] != 0 && !knobs_[kInterval].is_fixed) settings[kInterval] = 1;
  if (settings[kStep] != 0 && !knobs_[kBatch].is_fixed) settings[kBatch] = kSteppedBatch;
  if (!knobs_[kBatch].is_fixed) {
    settings[kBatch] = std::min(settings[kBatch], settings[kInterval] * kMostMeetings);
  }
  return settings;
}

double Knobs::simplicity(const Settings& settings) const {
  double simplicity = 1;
  for (size_t index = 0; index < knobs_.size(); ++index) {
    if (knobs_[index].likely.empty() && settings[index] != knobs_[index].plain) simplicity *= 0.97;
  }
  return simplicity;
}

std::vector<Setting> Knobs::describe(const Settings& settings) const {
  std::vector<Setting> described;
  for (size_t index = 0; index < knobs_.size(); ++index) {
    const Knob& knob = knobs_[index];
    described.push_back({knob.name, knob.labels.empty()
                                        ? std::to_string(settings[index])
                                        : knob.labels[settings[index] - knob.values[0]]});
  }
  return described;
}

std::vector<Setting> Knobs::describe_briefly(const Settings& settings) const {
  const std::vector<Setting> all = describe(settings);
  std::vector<Setting> brief;
  for (size_t index = 0; index < knobs_.size(); ++index) {
    if (knobs_[index].is_fixed || settings[index] != knobs_[index].plain)
      brief.push_back(all[index]);
  }
  return brief;
}

}  // namespace fenceline::runtime
