// Tests written out again, in either format.
#pragma once

#include <string>

#include "base/files.h"
#include "codegen/lower/lowered.h"
#include "ir/test.h"

namespace fenceline {

std::string to_yaml(const Test& test);

// A portable test becomes herd's C, and an assembly test its architecture's dialect. What the
// format cannot say is an error. What herd would read differently is added to `warnings`.
std::string to_litmus(const Test& test, Strings& warnings);

// The lowered code, as an assembly test that asks the same question of its registers.
Test as_assembly_test(const Test& test, const Lowered& lowered);

// The parts that to_litmus() is made of:

// Each thread as a C function. Adds to `test` the locations that those need.
std::string c_functions(Test& test, Strings& warnings);

// "int64_t"
std::string c_type(Type type, const Test& test);

// A C or C++ test's code, and no condition, for a file in that folder.
std::string native_yaml(const Test& test, const Path& folder);

}  // namespace fenceline
