#include "base/statistics.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace fenceline {
namespace {

// The true median lies outside the range of six independent values with a chance of 2 in 64.
constexpr long kBatches = 6;

// The most samples that can be left off each end, by the sign test.
size_t samples_outside(size_t count) {
  double term = std::pow(0.5, count);
  size_t outside = 0;
  for (double tail = term;; ++outside) {
    term *= static_cast<double>(count - outside) / static_cast<double>(outside + 1);
    if (2 * (tail += term) > 0.05) return outside;
  }
}

// Too few for the sign test, so this is Student's. One sample says nothing, and gets the widest.
Estimate estimate_from_few(const std::vector<double>& samples, double median) {
  constexpr std::array kStudent = {12.71, 4.30, 3.18, 2.78};
  constexpr double kWidestFactor = 2;
  const auto count = static_cast<double>(samples.size());
  double squares = 0;
  for (const double each : samples) squares += (each - median) * (each - median);
  const double error = samples.size() == 1 ? median
                                           : kStudent.at(samples.size() - 2) *
                                                 std::sqrt(squares / (count - 1) / count);
  const auto [least, most] = std::ranges::minmax(samples);
  return {median, std::min(least, std::max(median - error, median / kWidestFactor)),
          std::max(most, std::min(median + error, median * kWidestFactor))};
}

}  // namespace

double Estimate::margin() const {
  return value > 0 ? std::max(high - value, value - low) / value : 0;
}

double quantile(std::vector<double> values, double fraction) {
  std::sort(values.begin(), values.end());
  const double place = fraction * static_cast<double>(values.size() - 1);
  const auto below = static_cast<size_t>(place);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   place - std::floor(place));
}

Estimate estimate_median(const std::vector<double>& samples) {
  const long count = std::ssize(samples);
  const double median = median_of(samples);
  if (count < kBatches) return estimate_from_few(samples, median);
  if (count < kSamplesForDrift) {
    std::vector<double> sorted = samples;
    std::sort(sorted.begin(), sorted.end());
    const size_t outside = samples_outside(count);
    return {median, sorted[outside], sorted[count - 1 - outside]};
  }
  // Neighbouring samples share the machine's state, so each batch of them counts as one small run.
  Estimate estimate{median, median, median};
  for (long batch = 0; batch < kBatches; ++batch) {
    const double own = median_of({samples.begin() + batch * count / kBatches,
                                  samples.begin() + (batch + 1) * count / kBatches});
    estimate.low = std::min(estimate.low, own);
    estimate.high = std::max(estimate.high, own);
  }
  return estimate;
}

// Zou and Donner's method of variance estimates recovery, on logarithms.
Estimate estimate_ratio(const Estimate& top, const Estimate& bottom) {
  const auto factor = [](double one, double other) {
    return std::exp(std::hypot(std::log(one), std::log(other)));
  };
  const double ratio = top.value / bottom.value;
  return {ratio, ratio / factor(top.value / top.low, bottom.high / bottom.value),
          ratio * factor(top.high / top.value, bottom.value / bottom.low)};
}

std::vector<Mode> modes_of(std::vector<double> values) {
  constexpr double kLeastShare = 0.08;
  constexpr long kFewestInEach = 3;
  constexpr double kLeastRatio = 1.3;
  std::sort(values.begin(), values.end());
  const long count = std::ssize(values);
  const long fewest =
      std::max(kFewestInEach, std::lround(kLeastShare * static_cast<double>(count)));
  // A few values may lie between the clusters, such as slices in which the cost changed.
  const long stragglers = count / 100;
  const auto gap_at = [&](long place) {
    return values[place + stragglers] / values[place - 1 - stragglers];
  };
  long cut = fewest;
  if (count < 2 * fewest || values[0] <= 0) return {};
  for (long place = fewest; place <= count - fewest; ++place)
    cut = gap_at(place) > gap_at(cut) ? place : cut;
  const auto width = [&](long begin, long end) {
    return values[end - 1 - (end - begin) / 4] / values[begin + (end - begin) / 4];
  };
  if (gap_at(cut) < std::max({kLeastRatio, width(0, cut), width(cut, count)})) return {};
  const double share = static_cast<double>(cut) / static_cast<double>(count);
  return {{values[cut / 2], share}, {values[(cut + count) / 2], 1 - share}};
}

double fairness_of(const std::vector<double>& shares) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  const double squares = std::inner_product(shares.begin(), shares.end(), shares.begin(), 0.0);
  return squares > 0 ? sum * sum / squares / static_cast<double>(shares.size()) : 1;
}

}  // namespace fenceline
