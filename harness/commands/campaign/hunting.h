// Turns a structure into one test that `run` can hunt in.
#pragma once

#include "codegen/target.h"
#include "ir/test.h"

namespace fenceline {

// Its iterations take turns among the scenarios of at most so many threads, and its condition is
// that no sequential order gives their results. Throws if the checker cannot say which do.
Test hunting_test(const Test& structure, const Target& target, int threads);

}  // namespace fenceline
