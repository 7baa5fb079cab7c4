#include "runtime/tuner/tuner.h"

#include "runtime/plans.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

// A made-up machine on which three knobs each multiply the hits by four, under heavy noise.
double hits_after_tuning(Tuner& tuner, int interval, int owner, Random& noise, double distance = 0,
                         int trials = 8000) {
  double hits = 0;
  double seconds = 0;
  for (int i = 0; i < trials; ++i) {
    const Trial trial = tuner.next(0.05, {}, distance);
    const Settings& settings = trial.attempt.settings;
    double rate = 1e6;
    if (settings[Knobs::kInterval] == interval) rate *= 4;
    if (settings[tuner.knobs().owner(1)] == owner) rate *= 4;
    if (settings[tuner.knobs().delay(0)] >= 256) rate *= 4;
    const double found = rate * trial.seconds * (0.6 + noise.below(80) / 100.0);
    tuner.learn(trial, {trial.seconds, 1e8 * trial.seconds, found, 1});
    hits += found;
    seconds += trial.seconds;
  }
  return hits / seconds;
}

}  // namespace

TEST(Tuner, FindsTheBestSettingsAndFollowsThemWhenTheyDrift) {
  Tuner tuner(Knobs(small_plan(2), {}, false), 1);
  Random noise(2);
  EXPECT_GT(hits_after_tuning(tuner, 16, 0, noise), 32e6);
  EXPECT_EQ(tuner.best()[Knobs::kInterval], 16);
  EXPECT_GT(hits_after_tuning(tuner, 1024, 1, noise), 32e6);
  EXPECT_EQ(tuner.best()[Knobs::kInterval], 1024);
}

TEST(Tuner, GoesStraightBackToWhatSuitedADistance) {
  Tuner tuner(Knobs(small_plan(2), {}, false), 1);
  Random noise(2);
  const double near = hits_after_tuning(tuner, 16, 0, noise, 50);
  hits_after_tuning(tuner, 1024, 1, noise, 300);
  EXPECT_GT(hits_after_tuning(tuner, 16, 0, noise, 55, 20), 0.8 * near);
}

TEST(Tuner, StartsFromWhatWorkedBefore) {
  const Knobs knobs(small_plan(2), {}, false);
  Settings good = knobs.plain();
  good[Knobs::kInterval] = 16;
  good[knobs.owner(1)] = 0;
  good[knobs.delay(0)] = 256;
  Tuner tuner(knobs, 1, {good});
  Random noise(2);
  hits_after_tuning(tuner, 16, 0, noise, 0, 12);
  EXPECT_EQ(tuner.best(), good);
}

TEST(Tuner, SeeksOverlapWhileTheConditionIsNotMet) {
  Tuner tuner(Knobs(small_plan(2), {}, false), 1);
  for (int i = 0; i < 4000; ++i) {
    const Trial trial = tuner.next(0.3, {}, 0);
    const bool overlaps = trial.attempt.settings[Knobs::kInterval] == 8;
    tuner.learn(trial, {.seconds = trial.seconds,
                        .iterations = (overlaps ? 1e7 : 1e8) * trial.seconds,
                        .overlapped = (overlaps ? 5e6 : 5e5) * trial.seconds});
  }
  EXPECT_EQ(tuner.best()[Knobs::kInterval], 8);
}

TEST(Tuner, NeverTurnsAFixedKnob) {
  Tuner tuner(Knobs(small_plan(2), {{"batch", "100"}, {"interval", "3"}, {"owner", "1"}}, false),
              1);
  for (int i = 0; i < 2000; ++i) {
    const Trial trial = tuner.next(0.5, {}, 0);
    const Settings& settings = trial.attempt.settings;
    ASSERT_THAT((std::array{settings[Knobs::kBatch], settings[Knobs::kInterval],
                            settings[tuner.knobs().owner(0)], settings[tuner.knobs().owner(1)]}),
                ElementsAre(100, 3, 1, 1));
    tuner.learn(trial, {trial.seconds, 1000, static_cast<double>(i % 7), 1});
  }
}

TEST(Knobs, WhatIsRecordedCanBeFixed) {
  const Knobs knobs(small_plan(3), {}, true);
  Random random(3);
  for (int i = 0; i < 200; ++i) {
    const Settings settings = knobs.wild(0.7, random);
    for (const Setting& setting : knobs.describe(settings)) Knobs::validate(setting);
    EXPECT_EQ(Knobs(small_plan(3), knobs.describe(settings), true).wild(1, random), settings);
  }
}

TEST(Knobs, BadSettingsAreExplained) {
  EXPECT_THAT(error_of([] {
                Knobs::validate({"strid", "8"});
              }),
              HasSubstr("did you mean 'stride'?"));
  EXPECT_THAT(error_of([] { Knobs::validate({"stride", "12"}); }), HasSubstr("in steps of 8"));
  EXPECT_THAT(error_of([] { Knobs::validate({"touch.0.x", "flsh"}); }), HasSubstr("'flush'"));
}

}  // namespace fenceline::runtime
