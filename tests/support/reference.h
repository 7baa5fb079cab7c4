// What tests mean, worked out in the plainest way and apart from the code under test.
#pragma once

#include <set>
#include <string>

#include "ir/test.h"

namespace fenceline {

using StateSet = std::set<std::string>;

// The final state of a test of one thread, by walking its syntax tree.
std::string interpret(const Test& test);

// The final states of every interleaving; with `store_buffers`, of x86-TSO's abstract machine.
StateSet simulate(const Test& test, bool store_buffers = false);

}  // namespace fenceline
