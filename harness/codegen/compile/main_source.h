// A C or C++ test as a program, for the source checker.
#pragma once

#include "codegen/compile/unit.h"

namespace fenceline {

// Its main() makes the state, runs the threads and then `after`, and destroys the state. Last it
// gives the worker the value of each of the question's observables.
std::string main_source(const Test& test, const Unit& unit);

}  // namespace fenceline
