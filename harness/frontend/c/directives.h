// C's #define, #undef and #if.
#pragma once

#include <functional>

#include "frontend/c/macros.h"
#include "ir/test.h"

namespace fenceline {

using ConstantReader = std::function<int64_t(Tokens&)>;

// Blanks each directive in the text, which has no comments, and the lines that an #if leaves out.
// Warnings go to the test.
void take_directives(SourceText& text, Macros& macros, const ConstantReader& constant, Test& test);

}  // namespace fenceline
