// A result as text for people.
#pragma once

#include <string>

#include "reporting/formats/style.h"
#include "reporting/results/result.h"

namespace fenceline {

std::string histogram_text(const TestResult& result, const Style& style);

// Of a long histogram: what is wrong, then what meets the condition, then what is common.
std::vector<runtime::StateCount> rows_to_show(const TestResult& result);

// "SC", "weak", "FORBIDDEN", or empty.
std::string verdict_word(const runtime::StateCount& row);

// A sentence for each thing that makes the result mean less.
Strings caveats_of(const TestResult& result);

// Sentences on where a violated test failed most, and what that follows.
Strings sightings_of(const TestResult& result);

// Why the model has no verdict, or not a whole one. Empty if it has.
std::string doubt_of(const TestResult& result);

// The highest rate at which, with 95% confidence, `trials` independent trials would show nothing.
double upper_bound_on_rate(uint64_t trials);

// "41.2%", or "3.0e-09" where a percentage would round to nothing.
std::string format_share(uint64_t count, uint64_t total);

}  // namespace fenceline
