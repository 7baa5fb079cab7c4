// The part of a model that is no graph, run on one whole execution.
#pragma once

#include <optional>
#include <set>

#include "checker/cat/value.h"

namespace fenceline::model {

class Evaluator;

struct Rest {
  Phrase program;    // all of it, since closures point into it
  size_t first = 0;  // of its statements, the first that is to be run
  Scope scope;       // there
};

// Whether a check only raises a flag, and rejects nothing.
bool is_flag(const Phrase& check);

// The flags that are raised, or nothing if the execution is forbidden. Throws Unknown for an error
// in the model.
std::optional<std::set<std::string>> run_rest(const Rest& rest, Evaluator& evaluator);

}  // namespace fenceline::model
