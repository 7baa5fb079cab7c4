// Adding results up.
#pragma once

#include <vector>

#include "reporting/results/result.h"

namespace fenceline {

// Also updates the totals.
void add_run(TestResult& result, runtime::Run run);

// One Results for each kind of machine, and in it one result for each test and code.
std::vector<Results> merge_results(std::vector<Results> all);

}  // namespace fenceline
