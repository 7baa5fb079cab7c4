// The runtime, compiled on demand: for another architecture, or to be linked statically.
#pragma once

#include "ir/table.h"

namespace fenceline {

// The folder whose lib/ has the C library that the architecture's compiler links to.
Path library_root(const Table& table);

// Each returns a file in the cache. The first call for an architecture takes some seconds.
Path build_worker(const Table& table);

// A static program for a board or a simulator: the runtime and `objects`, which may end in
// libraries.
Path build_standalone(const Table& table, Strings objects, bool is_for_simulator);

}  // namespace fenceline
