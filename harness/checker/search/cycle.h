// The edges by which an execution breaks an axiom, in the model's own words.
#pragma once

#include <vector>

#include "checker/cat/evaluator.h"
#include "ir/execution_view.h"

namespace fenceline::model {

// A shortest cycle, or for `empty` a pair that should not be there. The evaluator must have been
// started on the execution.
std::vector<Edge> offending_edges(Evaluator& evaluator, const Execution& execution,
                                  const Axiom& axiom);

// The pairs of one thread's accesses, in program order, that no axiom's relation leads between.
// Empty for C++'s kind of model, which orders pairs of threads and not pairs of accesses.
std::vector<Edge> unordered_pairs(Evaluator& evaluator, const Execution& execution);

}  // namespace fenceline::model
