// Which pairs of CPUs have met, and which have failed, as a matrix for each host.
#pragma once

#include <nlohmann/json.hpp>

#include "reporting/results/result.h"

namespace fenceline {

// The hosts that had violations come first. A map has its `cpus` in the order of its rows, the
// sizes of their `groups`, the stretches of each row that are `unmet`, and the `failed` cells.
nlohmann::json coverage_maps(const std::vector<TestResult>& results);

}  // namespace fenceline
