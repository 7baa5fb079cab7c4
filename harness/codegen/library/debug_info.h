// What a library's DWARF says of its source: the line of each instruction, and a struct's members.
// A library that has none gives nothing.
#pragma once

#include "codegen/library/disassembly.h"

namespace fenceline {

// Gives each instruction the innermost line that is the user's: its own, or else that of the call
// which was inlined.
void add_positions(const Path& library, const std::string& test_file, Disassembly& code);

// By offset, as in queue.slots[1]. A library's private members, which start with an underscore,
// count as part of what holds them.
std::map<int64_t, std::string> member_names(const Path& library, const std::string& type);

}  // namespace fenceline
