// The portable language.
#pragma once

#include "parse/source_text.h"
#include "test/test.h"

namespace fenceline {

// r0, r1, ...
bool is_portable_register(std::string_view name);

// Registers are those that is_portable_register() accepts and those that `thread` declares.
Block parse_statements(const SourceText& source, const Thread& thread = {});

}  // namespace fenceline
