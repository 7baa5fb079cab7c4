// The text of an assembly thread. Instructions are kept as written; only the assembler judges them.
#pragma once

#include <functional>

#include "frontend/text/source_text.h"
#include "ir/test.h"

namespace fenceline {

// Turns an instruction of one of herd's dialects into the assembler's.
using Rewrite = std::function<std::string(const std::string&)>;

// Splits `text` into labels and instructions, appends them to `thread`, and declares the locations
// that x86 operands name.
void read_assembly(const SourceText& text, Test& test, Thread& thread, const Rewrite& rewrite = {});

}  // namespace fenceline
