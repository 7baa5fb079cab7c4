// The runtime's values as text, for the trip to or from a worker, or into an exported program. Both
// ends are always built from the same source, so this is not a stored format.
#pragma once

#include <string>
#include <string_view>

#include "ir/turn.h"

namespace fenceline::runtime {

// For a Plan, Request, Benchmark, Turn, TurnReport, Tally or Report.
template <typename T>
std::string encode(T value);
template <typename T>
T decode(std::string_view text);

}  // namespace fenceline::runtime
