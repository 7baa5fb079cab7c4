// Tests in herd's .litmus format.
#pragma once

#include <string>

#include "frontend/c/c_types.h"
#include "frontend/litmus/file_scope.h"
#include "frontend/text/source_text.h"
#include "frontend/text/tokens.h"
#include "ir/test.h"

namespace fenceline {

// Whether the text starts as a .litmus file does.
bool looks_like_litmus(const std::string& text);

Test parse_litmus(const std::string& text);

// The parts of the parser, each in its own file:

// A register such as %x0, which stands for whichever is free.
using SymbolicRegisters = std::map<std::string, RegisterDeclaration>;

// The text between the braces of the initial state.
SymbolicRegisters read_litmus_init(const SourceText& text, Test& test, FileScope* c = nullptr);
// Once the locations have their types.
void wrap_initial_values(Test& test);

// The columns of an assembly test, one text a thread. Removes them from `text`.
std::vector<SourceText> take_columns(SourceText& text);

void read_columns(const std::vector<SourceText>& columns, const SymbolicRegisters& symbolic,
                  bool is_intel, Test& test);

// Uncovers the orders that `convert` leaves in comments, because C has no name for them.
SourceText with_exact_orders(SourceText text);

size_t count_c_threads(const Tokens& tokens);
std::vector<Declarations> read_c_threads(Tokens& tokens, Test& test, const FileScope& scope);

}  // namespace fenceline
