// The verdict on a structure, for a terminal.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"

namespace fenceline {

// Its calls before, a column for each thread, and its calls after.
std::string scenario_table(const ScenarioFailure& failure, const Structure& structure,
                           const Style& style);

// All that follows the heading.
std::string structure_text(const Checked& checked, bool explains, const Style& style);

}  // namespace fenceline
