// One HTML page that needs nothing else.
#pragma once

#include <string>
#include <vector>

#include "reporting/results/review.h"
#include "reporting/results/stored.h"

namespace fenceline {

// The page is scripts/report/ with the results in it. Without matplotlib it has no cost plots.
std::string html_report(const std::vector<Column>& columns, const std::vector<Review>& reviews);

}  // namespace fenceline
