// What `check` found, as JSON.
#pragma once

#include <string>
#include <vector>

#include "reporting/results/checked.h"

namespace fenceline {

std::string checked_json(const runtime::Host& machine, const std::vector<Checked>& all);

}  // namespace fenceline
