#include "runtime/tuner/sprinter.h"

#include "runtime/plans.h"
#include "support/checks.h"

namespace fenceline::runtime {
namespace {

Plan plan_with_schedule() {
  Plan plan = small_plan(2);
  plan.schedules = {{.state = {}, .held = 0, .during = {1}, .touches = std::vector<Touch>(4)}};
  return plan;
}

// A made-up machine that reorders only when thread 0 leads by `edge` turns, give or take one.
double share_of_hits(int edge, uint64_t seed) {
  Sprinter sprinter(Knobs(plan_with_schedule(), {}, false, true), seed);
  const Knobs& knobs = sprinter.knobs();
  double hits = 0;
  double iterations = 0;
  for (int i = 0; i < 100; ++i) {
    const Trial trial = sprinter.next(0, {{0}, {}}, 0);
    const Settings& settings = trial.attempt.settings;
    const int miss = settings[knobs.delay(1)] - settings[knobs.delay(0)] - edge;
    const bool is_hit = std::abs(miss) <= 1 && settings[Knobs::kInterval] == 1;
    const double count =
        static_cast<double>(settings[Knobs::kBatch]) / std::min(settings[Knobs::kInterval], 16);
    sprinter.learn(trial, {1e-7 * (count + 30), count, is_hit ? count : 0, 0,
                           is_hit ? 2 : static_cast<int>(miss > 0)});
    hits += is_hit ? count : 0;
    iterations += count;
  }
  return hits / iterations;
}

}  // namespace

TEST(Sprinter, FindsAWindowOfThreeTurnsWithinAHundredTrials) {
  for (const int edge : {-201, -7, 0, 35, 240}) {
    for (uint64_t seed = 1; seed <= 5; ++seed) EXPECT_GT(share_of_hits(edge, seed), 0.5) << edge;
  }
}

TEST(Sprinter, NeverTurnsAFixedDelayOrWhatASimulatorLacks) {
  Sprinter sprinter(Knobs(plan_with_schedule(), {{"delay", "48"}}, false, true), 1);
  const Knobs& knobs = sprinter.knobs();
  for (int i = 0; i < 500; ++i) {
    const Trial trial = sprinter.next(0, {{0}, {0}}, 0);
    const Settings& settings = trial.attempt.settings;
    ASSERT_THAT((std::array{settings[knobs.delay(0)], settings[knobs.delay(1)],
                            settings[knobs.stall(0)], settings[Knobs::kBeat]}),
                ElementsAre(48, 48, 0, 0));
    ASSERT_NE(settings[knobs.touch(0, 0)], static_cast<int>(Touch::kFlush));
    sprinter.learn(trial, {1e-5, 100, static_cast<double>(i % 7), 1, i % 2});
  }
}

}  // namespace fenceline::runtime
