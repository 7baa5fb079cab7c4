#include "results/cost.h"

#include <algorithm>
#include <cmath>

namespace fenceline {

double quantile(std::vector<double> values, double fraction) {
  std::sort(values.begin(), values.end());
  const double place = fraction * static_cast<double>(values.size() - 1);
  const auto below = static_cast<size_t>(place);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   place - std::floor(place));
}

double Cost::median() const { return quantile(samples, 0.5); }

double Cost::spread() const { return (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2; }

std::string Cost::scenario() const {
  const size_t slash = name.rfind('/');
  return slash == std::string::npos ? "" : name.substr(slash + 1);
}

}  // namespace fenceline
