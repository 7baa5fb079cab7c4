// Costs as tables to paste into a document, with a column for each run.
#pragma once

#include "reporting/results/stored.h"

namespace fenceline {

// These throw if there are no costs.
std::string markdown_text(const std::vector<Column>& columns);
// It needs no package.
std::string latex_text(const std::vector<Column>& columns);

std::string latex_escaped(const std::string& text);

}  // namespace fenceline
