// The costs of several runs side by side, as text.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/cost_change.h"

namespace fenceline {

// Of many costs these list only those that need attention, unless they `show_all`.
std::string cost_comparison(const std::vector<Column>& columns, const Style& style, bool shows_all);
std::string cost_verdict_text(const CostVerdict& verdict, const Style& style, bool shows_all);

}  // namespace fenceline
