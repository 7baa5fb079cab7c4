// One C or C++ test's verdicts side by side: that of its source, and of its code for each machine.
#pragma once

#include <span>

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"

namespace fenceline {

// Each of `machines` must have the source's verdict beside it.
std::string comparison_text(std::span<const Checked> machines, const Style& style);

}  // namespace fenceline
