// The ways to make an assembly test one step smaller.
#pragma once

#include "ir/table.h"
#include "ir/test.h"

namespace fenceline {

// Those that cut the most come first: a thread, a run of lines, a location, a part of the
// condition. Many of them make no sense, which is for the model to find.
std::vector<Test> cuts_of(const Test& test, const Table& table);

// Without the registers and locations that nothing uses.
Test without_leftovers(Test test, const Table& table);

}  // namespace fenceline
