// Tests from text.
#pragma once

#include "frontend/load.h"
#include "support/checks.h"

namespace fenceline {

// Inside a TEST, "Test" is GoogleTest's class.
using LitmusTest = Test;

inline Test parse_one(const std::string& text) { return parse_tests(text, "t").at(0); }

inline std::string parse_error(const std::string& text) {
  return error_of([&] { parse_tests(text, "t"); });
}

}  // namespace fenceline
