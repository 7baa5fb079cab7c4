// The portable language.
#pragma once

#include "frontend/c/c_types.h"
#include "frontend/text/source_text.h"
#include "ir/test.h"

namespace fenceline {

// Whether the language gives the word a meaning of its own.
bool is_reserved_word(const std::string& name);

// Sets the body of `thread`, which is one of the test's.
Declarations parse_statements(const SourceText& source, Test& test, Thread& thread);

// Once all the threads are parsed: refuses a name that is used as a register but meant as a
// location.
void check_register_names(const Test& test);

}  // namespace fenceline
