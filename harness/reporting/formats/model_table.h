// One test under every model that applies to it.
#pragma once

#include <span>

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"

namespace fenceline {

std::string model_table(std::span<const Checked> all, const Style& style);

}  // namespace fenceline
