// litmus7's log format, which mcompare7 and its kin read.
#pragma once

#include <string>

#include "reporting/results/result.h"

namespace fenceline {

// Nothing for a test that did not run.
std::string litmus7_log(const TestResult& result);

}  // namespace fenceline
