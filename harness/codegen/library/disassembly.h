// A library's instructions, read from what objdump prints.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/error.h"
#include "codegen/library/library.h"
#include "codegen/library/load_address.h"

namespace fenceline {

struct PlacedInstruction {
  std::string text;      // with each address that it names in hex, from the library's start
  std::string shown;     // with symbols in their place
  std::string function;  // that it is in
  std::string target;    // the function or variable that it names, if any
  Position where{};      // from add_positions()
  int64_t next = 0;

  // The import that its function only passes a call on to, or "".
  [[nodiscard]] std::string stub_for() const;
};

using Disassembly = std::map<int64_t, PlacedInstruction>;

// objdump's flags for that.
Strings disassembly_flags();
// Of a library that is loaded at `start`.
Disassembly parse_disassembly(const std::string& text, int64_t start = kCodeStart);

// Where the instruction jumps to, if it names a place in its own function.
std::optional<int64_t> local_target(const Disassembly& code, const PlacedInstruction& branch,
                                    int64_t start = kCodeStart);

// Those functions and all that they name, each once.
std::string listing_of(const Disassembly& code, Strings functions);

// Where the compiler or the debugging information says `file`. Line 0 unless that is the test or
// another file of the user's.
Position users_position(const std::string& file, int line, int column,
                        const std::string& test_file);

// What generated code calls its own lines.
inline constexpr const char* kOwnLines = "<fenceline>";

}  // namespace fenceline
