// The flags that a project's build gives its C and C++.
#pragma once

#include "base/files.h"
#include "ir/test.h"

namespace fenceline {

// `build` is a compile_commands.json, or a folder that has one or in which fenceline_add_test() has
// been given this test. Only the flags that change what code means are taken, and not -DNDEBUG.
Strings flags_in_build(const Path& build, const Test& test);

}  // namespace fenceline
