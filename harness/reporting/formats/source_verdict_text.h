// The source's verdict on a C or C++ test or a program, for a terminal.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/checked.h"

namespace fenceline {

// Its findings. Only the first has its execution, and only the end of that, unless it `explains`.
std::string source_findings_text(const Checked& checked, bool explains, const Style& style);

// What was explored, and whether that is all.
std::string source_coverage_text(const Checked& checked, const Style& style);

}  // namespace fenceline
