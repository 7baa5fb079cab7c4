// Benchmarks that a user's compiler builds: C and C++ tests, and with --compiler portable ones.
#pragma once

#include "commands/bench/loops.h"

namespace fenceline {

// A C or C++ test that does not say how to sweep becomes several: each thread alone, all in turn on
// one CPU, and all together. Their names end in the compiler.
std::vector<Loop> compiled_loops(const Definition& definition, const Target& target,
                                 const std::string& compiler);

}  // namespace fenceline
