// All that the plots and the report show. They only draw it, so their words and numbers are the
// terminal's. It is passed to them and never stored, so its form is free to change.
#pragma once

#include <string>
#include <vector>

#include "frontend/filters.h"
#include "reporting/results/review.h"
#include "reporting/results/stored.h"

namespace fenceline {

// Which results get their histogram, source and execution. A report has all, and the profile.
enum class Detail { kNotable, kAll, kReport };

// Drops the results that do not pass.
void keep_only(const Filters& filters, std::vector<Column>& columns);

// A JSON object.
std::string presentation_of(const std::vector<Column>& columns, Detail detail,
                            std::vector<Review> reviews = {});

}  // namespace fenceline
