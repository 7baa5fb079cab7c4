// A campaign's results on one screen.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "reporting/formats/style.h"
#include "reporting/results/standing.h"

namespace fenceline {

// With more tests than this, a command prints only what needs attention, unless it is asked.
constexpr size_t kFewTests = 24;

// "seen, 31.24%" or "allowed, not seen"
std::string standing_text(const TestResult& result);

// By Standing.
using StandingCounts = std::array<size_t, kStandings.size()>;

// "No violations."
std::string verdict_on(const StandingCounts& counts);

struct Summary {
  std::string verdict;
  std::string extent;      // how many tests ran, and under what handicaps
  std::string states;      // how many of those allowed were seen; may be empty
  std::string coverage{};  // of the machine; may be empty
  Strings faults{};        // a sentence for each host that had violations
  StandingCounts counts{};
};

Summary summary_of(const std::vector<TestResult>& results);

// The summary, with the names of the tests that need attention.
std::string summary_text(const std::vector<TestResult>& results, const Style& style);

// A title, and under it as many of the items as fit in so many lines.
std::string listed(const std::string& title, const Strings& items, size_t most_lines,
                   const Style& style);

// For a campaign too long to show every histogram.
std::string one_line(const TestResult& result, const Style& style);

}  // namespace fenceline
