// What `check` found, in the formats that build servers read.
#pragma once

#include "reporting/results/checked.h"

namespace fenceline {

// A test fails on what its expectations do not allow for, and if it has no whole verdict.
std::string checked_junit(const std::vector<Checked>& all);

// SARIF 2.1.0, with a result at the line of each finding.
std::string checked_sarif(const std::vector<Checked>& all);

}  // namespace fenceline
