// Times a C or C++ test before and after its fix.
#pragma once

#include "reporting/results/advice.h"

namespace fenceline::orders {

// In another process, since code that is wrong may crash or hang. What could not be timed is left
// out.
std::vector<Advice::Timing> time_fix(const Test& before, const Test& after,
                                     const std::string& compiler);

}  // namespace fenceline::orders
