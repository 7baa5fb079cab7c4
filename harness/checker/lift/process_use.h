// What a C or C++ test's code uses beyond its state, which a run must allow for.
#pragma once

#include "codegen/library/library.h"
#include "ir/job.h"

namespace fenceline {

// Otherwise it is the wrapper's, or part of what compilers link into every library.
bool is_users(const Library::Variable& variable);

// Its global variables, and whether signals would disturb it.
void add_process_use(const Library& library, runtime::Plan& plan);

}  // namespace fenceline
