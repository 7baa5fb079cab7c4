// Judges the states of results that came with no verdicts, such as litmus7's logs.
#pragma once

#include "commands/selection.h"
#include "reporting/results/stored.h"

namespace fenceline {

struct LogVerdicts {
  size_t judged = 0;
  size_t states = 0;
  Strings findings;  // a line for each state that is forbidden
  Strings unjudged;  // a line for each test, with why
};

// Each result with no model gets the verdicts of the selected tests of its name.
LogVerdicts judge_logs(std::vector<Column>& columns, const Selection& tests);

}  // namespace fenceline
