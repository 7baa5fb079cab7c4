// A part of a compiled model, written in the cat language again.
#pragma once

#include "checker/cat/model.h"

namespace fenceline::model {

// "[L]; po; [A]". Operands that have a name are not taken apart.
std::string definition_of(const Model& model, int node);

}  // namespace fenceline::model
