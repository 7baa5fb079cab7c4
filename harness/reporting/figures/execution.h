// The execution behind a result's condition.
#pragma once

#include <optional>

#include "ir/test.h"
#include "reporting/results/result.h"

namespace fenceline {

// Stored text may be a stranger's, so this never compiles it.
Sketch execution_of(const TestResult& result, const std::optional<Test>& source);

}  // namespace fenceline
