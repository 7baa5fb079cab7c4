// The text of an assembly thread. Instructions are kept as written; only the assembler judges them.
#pragma once

#include "parse/source_text.h"
#include "test/test.h"

namespace fenceline {

// Splits `text` into labels and instructions, appends them to `thread`, and declares the locations
// that x86 operands name.
void read_assembly(const SourceText& text, Test& test, Thread& thread);

}  // namespace fenceline
