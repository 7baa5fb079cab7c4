// Adds nodes to a model, checking their types and working out how they can change.
#pragma once

#include <optional>

#include "checker/cat/model.h"

namespace fenceline::model {

// Each returns the new node's number.
int add_leaf(Model& model, Node node, Position where);
int add_operation(Model& model, Operator op, int left, int right, Position where);

// Closes the `let rec` whose variables have been given their definitions.
void finish_recursion(Model& model, int group);

// The leaf that a name stands for in every model, if any.
std::optional<Node> built_in(const std::string& name);

// Whether the result is a set, given whether each operand is. The empty value is either.
bool gives_set(Operator op, std::optional<bool> left, std::optional<bool> right, Position where);

}  // namespace fenceline::model
