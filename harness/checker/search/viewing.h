// Puts names to an execution's addresses and values, for those who report it.
#pragma once

#include "checker/search/explorer.h"

namespace fenceline::model {

EventView view_of(const Execution& execution, const Names& names, int event);
ExecutionView view_of(const Execution& execution, const Names& names);

// Of a flag that holds of the evaluator's execution: with the first events that it is about.
Flag raised_flag(const Axiom& flag, Evaluator& evaluator, const Names& names);

// Of a candidate that hangs: what each thread repeats.
Finding hang_in(const Candidate& candidate);

}  // namespace fenceline::model
