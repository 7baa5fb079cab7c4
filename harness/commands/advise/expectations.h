// What a test says that models allow, which a fix may make untrue.
#pragma once

#include "checker/search/effort.h"
#include "ir/test.h"

namespace fenceline {

// The test's text without the claims that do not hold of it, and with all those that do. Nothing if
// its layout does not let one be taken out.
std::optional<std::string> with_true_expectations(const Test& test, const model::Effort& allowance);

}  // namespace fenceline
