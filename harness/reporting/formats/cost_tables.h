// Costs as text for people.
#pragma once

#include <string>

#include "reporting/formats/style.h"
#include "reporting/results/result.h"

namespace fenceline {

std::string cost_tables(const Costs& costs, const Style& style);

inline constexpr const char* kRatioMeaning =
    "to the raw form, or for a fence to a raw load, or else to the first row. A cost that is too "
    "small or too noisy has none.";

// What the figures and the ratios are.
std::string cost_method(const Costs& costs);

// "0.07", "5.61", "24.1", "512"
std::string format_cost(double value);

// The interval's larger side: "3%"
std::string format_margin(const Estimate& estimate);
// "5.61 +-3%", with a plus-minus sign if the style has one.
std::string format_estimate(const Estimate& estimate, const Style& style);
// "5.50 to 5.72"
std::string format_interval(const Estimate& estimate);

// A sentence for each of the first few costs that have two modes.
Strings remarks_on(const CostTable& table);
// Empty if there were none.
std::string refusals_of(const Costs& costs);

// What is needed to repeat the measurements, in one paragraph.
std::string provenance_of(const Results& results);

}  // namespace fenceline
