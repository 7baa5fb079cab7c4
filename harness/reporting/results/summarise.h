// From the results of probes, and of any other tests, to a machine's profile.
#pragma once

#include <optional>

#include "reporting/results/profile.h"

namespace fenceline {

// Nothing unless some test is tagged `probe`. The profile points into `results`.
std::optional<Profile> profile_of(const Results& results);

}  // namespace fenceline
