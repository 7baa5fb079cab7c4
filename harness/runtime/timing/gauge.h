// Notices another thread on the same core, which in a virtual machine nothing else can see.
//
// Two tiny loops are timed. A chain of multiplications goes at the pace of the core's clock,
// whoever else is there. A run of no-operations needs the core's whole width, and takes up to twice
// as long when that is shared. On a core that is alone their ratio is one sharp value.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

namespace fenceline::runtime {

struct Reading {
  float chain = 0, width = 0;  // nanoseconds; zero if the gauge was not read

  [[nodiscard]] float ratio() const { return chain > 0 ? width / chain : 0; }
};

// Of one CPU.
class Gauge {
 public:
  Reading read();

  // The highest ratio of a core that is alone, as far as the readings so far tell.
  [[nodiscard]] std::optional<double> quiet_limit() const;

 private:
  std::map<long, uint64_t> counts_;  // by the logarithm of the ratio
  uint64_t readings_ = 0;
};

}  // namespace fenceline::runtime
