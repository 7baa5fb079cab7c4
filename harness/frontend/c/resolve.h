// Completes a test once its threads are parsed.
#pragma once

#include "frontend/c/c_types.h"
#include "frontend/common/values.h"
#include "ir/test.h"

namespace fenceline {

// Declares the locations that the threads and initial values use, gives each value its width,
// and rejects what could not run as written. A portable test has `declarations` for each thread.
void resolve_locations(Test& test, Syntax syntax,
                       const std::vector<Declarations>& declarations = {});

}  // namespace fenceline
