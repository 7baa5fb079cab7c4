// Medians of measurements that drift, and what can be said of them.
#pragma once

#include <vector>

namespace fenceline {

struct Estimate {
  double value = 0;
  double low = 0, high = 0;  // a 95% interval

  // The larger side of the interval, as a fraction of the value.
  [[nodiscard]] double margin() const;
};

struct Mode {
  double value = 0;
  double share = 0;
};

double quantile(std::vector<double> values, double fraction);
inline double median_of(const std::vector<double>& values) { return quantile(values, 0.5); }

// With this many samples, an interval no longer takes them to be independent.
constexpr int kSamplesForDrift = 18;

// Of positive samples, in the order in which they were taken.
Estimate estimate_median(const std::vector<double>& samples);

// Of two independent estimates, both above zero.
Estimate estimate_ratio(const Estimate& top, const Estimate& bottom);

// Two, if the values lie in two clusters that are well apart, and otherwise none.
std::vector<Mode> modes_of(std::vector<double> values);

// Jain's index: 1 if the shares are equal, and 1/n if one of the n has everything.
double fairness_of(const std::vector<double>& shares);

}  // namespace fenceline
