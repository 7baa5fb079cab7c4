// Results for spreadsheets and for CI.
#pragma once

#include <string>
#include <vector>

#include "reporting/results/stored.h"

namespace fenceline {

// A row for each state of each test on each machine, and one for each cost.
std::string csv_text(const std::vector<Column>& columns);
// Only the costs, with more about each.
std::string costs_csv_text(const std::vector<Column>& columns);

// A suite for each machine. A finding is a failure.
std::string junit_text(const std::vector<Column>& columns);

// Safe as XML or HTML, in an element or an attribute.
std::string xml_escaped(std::string_view text);

}  // namespace fenceline
