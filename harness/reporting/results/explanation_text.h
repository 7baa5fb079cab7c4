// An explanation as text, as a graph for Graphviz, and as a sketch for the plots and the report.
#pragma once

#include "ir/explanation.h"
#include "ir/sketch.h"

namespace fenceline {

std::string explanation_text(const Explanation& explanation, const std::string& model,
                             const Strings& thread_names = {});
// If the first exhibit is allowed: the interleaving that gives it, or else what the model lets go.
std::string why_allowed_text(const Explanation& explanation, const std::string& model,
                             const Strings& thread_names);
// Empty if there is no execution to draw.
std::string explanation_graphviz(const Explanation& explanation, const std::string& model,
                                 const std::string& test);
// Of the first execution, or else with only a title that says why there is none.
Sketch sketch_of(const Explanation& explanation, const std::string& model);

// Of an execution in which threads interleave: its events, a line each, in an order in which they
// can happen.
std::string interleaving_text(const ExecutionView& execution, const Strings& thread_names = {});

}  // namespace fenceline
