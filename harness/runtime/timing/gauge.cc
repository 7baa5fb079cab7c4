#include "runtime/timing/gauge.h"

#include <algorithm>
#include <cmath>

#include "runtime/engine/clock.h"

namespace fenceline::runtime {
namespace {

constexpr double kBinsForAFactorOfE = 100;

// Never inlined, so that their place in the CPU's fetch windows is the same in every build.
[[gnu::noinline, gnu::aligned(64)]] void multiply() {
  constexpr int kTimes = 2000;
  uint64_t number = 3;
  for (int i = 0; i < kTimes; ++i) {
    asm volatile("" : "+r"(number));
    number *= number;
  }
  asm volatile("" : "+r"(number));
}

[[gnu::noinline, gnu::aligned(64)]] void do_nothing() {
  constexpr int kTimes = 250;
  for (int i = 0; i < kTimes; ++i) asm volatile(".rept 128\nnop\n.endr");
}

float nanoseconds_for(void (*loop)()) {
  const double start = now_seconds();
  loop();
  return static_cast<float>(1e9 * (now_seconds() - start));
}

}  // namespace

// An interrupt can only lengthen a loop, so each has two tries.
Reading Gauge::read() {
  Reading reading{nanoseconds_for(multiply), nanoseconds_for(do_nothing)};
  reading.chain = std::min(reading.chain, nanoseconds_for(multiply));
  reading.width = std::min(reading.width, nanoseconds_for(do_nothing));
  if (reading.ratio() <= 0) return {};
  ++counts_[std::lround(kBinsForAFactorOfE * std::log(reading.ratio()))];
  ++readings_;
  return reading;
}

// The lowest ratio that is common. Lower ones are flukes.
std::optional<double> Gauge::quiet_limit() const {
  constexpr double kTolerance = 1.05;
  const uint64_t common = std::max<uint64_t>(12, readings_ / 200);
  for (const auto& [bin, count] : counts_) {
    if (count >= common)
      return kTolerance * std::exp(static_cast<double>(bin) / kBinsForAFactorOfE);
  }
  return std::nullopt;
}

}  // namespace fenceline::runtime
