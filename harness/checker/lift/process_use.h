// What a C or C++ test's code uses beyond its state, which a run must allow for.
#pragma once

#include "codegen/library/library.h"
#include "ir/job.h"

namespace fenceline {

// Its global variables, and whether signals would disturb it.
void add_process_use(const Library& library, runtime::Plan& plan);

}  // namespace fenceline
