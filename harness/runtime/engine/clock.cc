#include "runtime/engine/clock.h"

#include <algorithm>
#include <array>

namespace fenceline::runtime {
namespace {

double measure_timebase() {
  constexpr double kSeconds = 50e-6;
  const double start = now_seconds();
  const uint64_t first = cpu::timebase();
  double end = start;
  while (end - start < kSeconds) end = now_seconds();
  return static_cast<double>(cpu::timebase() - first) / (end - start) * 1e-9;
}

}  // namespace

double ticks_per_nanosecond() {
  // The median, since an interrupt can spoil one measurement.
  static const double rate = [] {
    std::array<double, 5> rates{};
    std::generate(rates.begin(), rates.end(), measure_timebase);
    std::sort(rates.begin(), rates.end());
    return rates[rates.size() / 2];
  }();
  return rate;
}

}  // namespace fenceline::runtime
