// A structure's scenarios and their results, in words.
#pragma once

#include "ir/structure_report.h"

namespace fenceline {

// "every scenario of up to 3 threads and 2 calls each"
std::string extent_of(const ScenarioCoverage& coverage);
// A sentence or two on where they start, and on what was left out.
std::string starts_of(const ScenarioCoverage& coverage, const Structure& structure);

// "push(1), push(2)", or for many "31 x (push, pop)"
std::string calls_text(const Invocations& calls, const Structure& structure);

// On one line: "push(1); then pop=1,1 | pop=1,1; then pop=0,0". With an empty history it has only
// the calls, unless each result is to be a `blank`.
std::string scenario_line(const Scenario& scenario, const Structure& structure,
                          const History& history = {}, const std::string& blank = "");

// A heading for each thread and then a row for each of its calls, with the results if there are
// any.
std::vector<Strings> racing_rows(const ScenarioFailure& failure, const Structure& structure);
// The calls `after`, in the same words.
Strings ending_cells(const ScenarioFailure& failure, const Structure& structure);

// How the test could say that the structure promises less; or "".
std::string excuse_of(const ScenarioFailure& failure, const Structure& structure);

}  // namespace fenceline
