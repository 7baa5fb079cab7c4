// The tests of stored results, to be run again with no other file.
#pragma once

#include "commands/selection.h"
#include "reporting/results/result.h"

namespace fenceline {

// Whether the path is a stored result, or a folder that has some and no tests.
bool holds_results(const Path& path);

// Throws if the result's test cannot be read.
Selected test_of(const TestResult& result);

// What cannot be read is in the list, with its error.
std::vector<Selected> stored_tests(const Path& path);

// Has the selection build its tests as the result's was built, where it does not say otherwise.
void adopt_target(const TestResult& result, Selection& selection);

}  // namespace fenceline
