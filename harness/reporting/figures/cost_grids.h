// Costs, laid out for the plots and the report.
#pragma once

#include <nlohmann/json.hpp>

#include "reporting/results/cost.h"

namespace fenceline {

// One object for each of the tables that `bench` prints. Its `kind` is "grid", "curves" or "map".
// A map has `cpus`, the sizes of their `groups`, and `pairs`. The others have `columns` and `rows`
// of cells, and then a `list` of the costs that fit no column. Those of them that cost nothing are
// only named, in `free`.
nlohmann::json cost_grids(const Costs& costs);

}  // namespace fenceline
