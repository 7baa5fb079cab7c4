#include "ir/cost.h"

#include <algorithm>

namespace fenceline {

namespace {

// Where a program lies in memory changes its speed by about this much from run to run.
constexpr double kLeastDrift = 0.01;

Estimate at_least_as_wide(Estimate estimate, double margin) {
  estimate.low = std::min(estimate.low, estimate.value / (1 + margin));
  estimate.high = std::max(estimate.high, estimate.value * (1 + margin));
  return estimate;
}

Estimate bounded_below(const Estimate& estimate) {
  return {std::max(estimate.value, kLeastCost), std::max(estimate.low, kLeastCost),
          std::max(estimate.high, kLeastCost)};
}

}  // namespace

Estimate Cost::estimate() const {
  return at_least_as_wide(estimate_median(samples), std::max(drift, kLeastDrift));
}

Estimate Cost::for_ratio(bool shares_clock) const {
  return bounded_below(shares_clock ? at_least_as_wide(estimate_median(samples), kLeastDrift)
                                    : estimate());
}

double Cost::spread() const { return (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2; }

Estimate Cost::throughput() const {
  const Estimate own = bounded_below(estimate());
  const double all = 1e3 * static_cast<double>(cpus.size());
  return {all / own.value, all / own.high, all / own.low};
}

std::string Cost::scenario() const {
  const size_t slash = name.rfind('/');
  return slash == std::string::npos ? "" : name.substr(slash + 1);
}

std::string Cost::title() const {
  return name + (mapping.empty() || name.ends_with("@" + mapping) ? "" : "@" + mapping) +
         (core_kind.empty() ? "" : " on " + core_kind) +
         (node == runtime::kAnyNode ? "" : ", node " + std::to_string(node));
}

}  // namespace fenceline
