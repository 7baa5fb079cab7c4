// Completes a test once its threads are parsed.
#pragma once

#include "parse/values.h"
#include "test/test.h"

namespace fenceline {

// Declares the locations that the threads and initial values use, gives each access its width,
// and rejects what could not run as written.
void resolve_locations(Test& test, Syntax syntax);

}  // namespace fenceline
