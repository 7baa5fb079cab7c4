#include "base/statistics.h"

#include <random>

#include "support/checks.h"

namespace fenceline {
namespace {

// Around a median of 10. Each sample keeps that share of the last one's error.
std::vector<double> drifting(std::mt19937_64& random, int count, double memory) {
  std::normal_distribution<double> noise(0, 0.05);
  std::vector<double> samples;
  for (double error = noise(random); std::ssize(samples) < count;) {
    error = memory * error + std::sqrt(1 - memory * memory) * noise(random);
    samples.push_back(10 * std::exp(error));
  }
  return samples;
}

double coverage_of(int count, double memory) {
  constexpr int kRuns = 2000;
  std::mt19937_64 random(count);
  int covered = 0;
  for (int run = 0; run < kRuns; ++run) {
    const Estimate estimate = estimate_median(drifting(random, count, memory));
    covered += estimate.low <= 10 && estimate.high >= 10 ? 1 : 0;
  }
  return static_cast<double>(covered) / kRuns;
}

}  // namespace

TEST(Statistics, AnIntervalHoldsTheMedian95TimesIn100) {
  for (const int count : {2, 3, 5, 6, 9, 17, 18, 60}) {
    EXPECT_GT(coverage_of(count, 0), 0.935) << count;
    EXPECT_LT(coverage_of(count, 0), 0.995) << count;
  }
  EXPECT_GT(coverage_of(120, 0.8), 0.935) << "with samples that drift";
}

TEST(Statistics, TheSignTestLeavesOffWhatItsTablesSay) {
  const Estimate nine = estimate_median({9, 1, 8, 2, 7, 3, 6, 4, 5});
  EXPECT_THAT((std::vector{nine.low, nine.value, nine.high}), ElementsAre(2, 5, 8));
}

TEST(Statistics, ARatioIsAsUncertainAsItsSidesTogether) {
  const Estimate ratio = estimate_ratio({20, 20 / 1.03, 20 * 1.03}, {10, 10 / 1.04, 10 * 1.04});
  EXPECT_DOUBLE_EQ(ratio.value, 2);
  EXPECT_NEAR(ratio.high, 2 * 1.05, 0.002);
  EXPECT_NEAR(ratio.low, 2 / 1.05, 0.002);
}

TEST(Statistics, ModesAreClustersAndNotOutliersOrASpread) {
  std::mt19937_64 random(1);
  std::vector<double> values = drifting(random, 800, 0);
  values.insert(values.end(), {100, 200, 300, 0.1});
  EXPECT_THAT(modes_of(values), testing::IsEmpty());
  for (const double each : drifting(random, 200, 0)) values.push_back(each / 40);
  const std::vector<Mode> modes = modes_of(values);
  ASSERT_EQ(modes.size(), 2U);
  EXPECT_NEAR(modes[0].value, 0.25, 0.01);
  EXPECT_NEAR(modes[0].share, 0.2, 0.02);
  EXPECT_NEAR(modes[1].value, 10, 0.2);
  for (size_t i = 0; i < values.size(); ++i) values[i] = 1 + static_cast<double>(i);
  EXPECT_THAT(modes_of(values), testing::IsEmpty());
}

TEST(Statistics, FairnessIsJains) {
  EXPECT_DOUBLE_EQ(fairness_of({5, 5, 5, 5}), 1);
  EXPECT_DOUBLE_EQ(fairness_of({9, 0, 0, 0}), 0.25);
}

}  // namespace fenceline
