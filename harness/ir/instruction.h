// The shape that instructions of all the architectures share.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "base/text.h"

namespace fenceline {

struct Instruction {
  bool locked = false;  // x86's prefix
  std::string mnemonic;
  Strings operands;  // split at the commas outside brackets

  [[nodiscard]] std::string text() const;
};

Instruction parse_instruction(std::string_view text);

// The instruction with each name among its operands replaced by what `rename` gives for it.
std::string rename_operands(std::string_view text,
                            const std::function<std::string(const std::string&)>& rename);

// The location that an x86 operand names, as in (x), 8(x), (x,%rax) or $x; else "".
std::string x86_location_in(const std::string& operand);

}  // namespace fenceline
