// Adding results up.
#pragma once

#include <vector>

#include "reporting/results/result.h"

namespace fenceline {

// What tells two kinds of machine apart, such as "its CPU was X, and is Y". Empty for one kind.
// Names and numbers of CPUs do not count, so that the nodes of a cluster add up.
std::string difference_in_kind(const runtime::Host& was, const runtime::Host& is);

void add_report(runtime::Report& sum, const runtime::Report& more);

// Puts the run in, unless one with its id and as many iterations is there, and updates the totals.
void add_run(TestResult& result, Run run);

// One Results for each kind of machine, and in it one result for each test and code.
std::vector<Results> merge_results(std::vector<Results> all);

}  // namespace fenceline
