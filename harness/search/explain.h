// Why a model allows or forbids a test's condition.
#pragma once

#include <string>

#include "search/judge.h"
#include "test/sketch.h"

namespace fenceline::model {

struct Explanation {
  std::string text;
  std::string graphviz;  // empty if there is no execution to draw
  Sketch sketch{};       // of the first execution, or else with only a title that says why not
};

// Shows an execution that meets the condition (for `forall`, one that does not). If the model
// allows none, it is the one that gets furthest through the axioms, with the cycle that stops it.
// After it comes an execution for each of the judgement's findings.
Explanation explain(const Decoded& decoded, const Model& model, const Judgement& judgement,
                    Effort effort = {});

// Under a model in which threads interleave: the events of the script's flawed execution, a line
// each, in an order in which they can happen.
std::string interleaving(const Subject& subject, const Model& model, const Script& script,
                         int rounds);

}  // namespace fenceline::model
