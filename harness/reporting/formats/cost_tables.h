// Costs as text for people.
#pragma once

#include <string>

#include "reporting/formats/style.h"
#include "reporting/results/cost.h"

namespace fenceline {

std::string cost_tables(const Costs& costs, const Style& style);

// Of a cost to its baseline in a table of `rows`. Empty if either is noise.
std::string ratio_text(const Cost& cost, const std::vector<const Cost*>& rows, const Costs& costs);

inline constexpr const char* kRatioMeaning =
    "to the raw form, or for a fence to a raw load, or else to the first row. A cost that is too "
    "small or too noisy has none.";

// What the figures and the ratios are.
std::string cost_method(const Costs& costs);

// "0.07", "5.61", "24.1", "512"
std::string format_cost(double value);

}  // namespace fenceline
