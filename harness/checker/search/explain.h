// Why a model allows or forbids a test's condition.
#pragma once

#include "checker/search/judge.h"
#include "ir/explanation.h"

namespace fenceline::model {

// Shows an execution that meets the condition (for `forall`, one that does not). If the model
// allows none, it is the one that gets furthest through the axioms, with the cycle that stops it.
// After it comes an execution for each of the judgement's findings.
Explanation explain(const Decoded& decoded, const Model& model, const Judgement& judgement,
                    Effort effort = {});

// An execution that follows the script, and if possible one with the flaw that the script came
// from.
std::optional<ExecutionView> execution_of(const Subject& subject, const Model& model,
                                          const Script& script, int rounds);

}  // namespace fenceline::model
