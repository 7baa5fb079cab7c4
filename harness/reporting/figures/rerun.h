// What a reader of the report needs to run a failed test again.
#pragma once

#include <nlohmann/json.hpp>

#include "frontend/sources.h"
#include "reporting/results/result.h"

namespace fenceline {

// Has `facts`, each a label and a text to copy; and the stored `result`, with a `name` for its
// file.
nlohmann::json rerun_of(const TestResult& result, const runtime::Host& machine,
                        const OwnSource& source);

// What to call the test's own text, as a file.
std::string download_name(const TestResult& result);

}  // namespace fenceline
