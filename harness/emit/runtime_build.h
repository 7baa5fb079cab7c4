// The runtime, compiled on demand: for another architecture, or to be linked statically.
#pragma once

#include <vector>

#include "lower/table.h"

namespace fenceline {

// The folder whose lib/ has the C library that the architecture's compiler links to.
Path library_root(const Table& table);

// Each returns a file in the cache. The first call for an architecture takes some seconds.
Path build_worker(const Table& table);

// A static program of the runtime, standalone_main.cc, and `objects`.
Path build_standalone(const Table& table, const std::vector<Path>& objects);

}  // namespace fenceline
