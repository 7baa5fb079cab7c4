// Time, as a library's function is given it.
#pragma once

#include "checker/emulate/call.h"

namespace fenceline::emulate {

constexpr int64_t kSecond = 1'000'000'000;

// Of a timespec. A wait of more than a century is one of a century, so that sums cannot overflow.
inline int64_t nanoseconds_at(Call& call, const Word& time) {
  const int64_t seconds = std::min<int64_t>(call.known(call.load(time, 8)), 3'000'000'000);
  return seconds * kSecond + call.known(call.load(call.plus(time, 8), 8));
}

}  // namespace fenceline::emulate
