// The "Result:" comment with which the kernel's tests say what its model gives.
#pragma once

#include "frontend/text/source_text.h"
#include "ir/test.h"

namespace fenceline {

// Makes expectations of it. A C test that has one, and none of C11's atomics, is the kernel's.
void read_stated_result(const SourceText& file, Test& test);

}  // namespace fenceline
