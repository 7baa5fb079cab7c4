// Results as JSON: what --json prints, and what a results folder stores.
#pragma once

#include <string>
#include <vector>

#include "base/json_reader.h"
#include "reporting/results/result.h"

namespace fenceline {

// What is known before the test runs, as an object's members. An exported program adds the rest.
std::string description_members(const TestResult& result);

enum class Layout { kIndented, kCompact };

// {"schema": 1, "machine": ..., "tests": ...}. With several machines, the frame has the first, and
// the tests of the others have their own.
std::string json_text(const std::vector<const Results*>& all, Layout layout = Layout::kIndented);
inline std::string json_text(const Results& results, Layout layout = Layout::kIndented) {
  return json_text(std::vector{&results}, layout);
}

std::string json_text(const Sketch& sketch);
Sketch sketch_from(const JsonValue& json);

// Throws an Error if the text is damaged, or from a later release.
std::vector<Results> parse_results(const std::string& text);

}  // namespace fenceline
