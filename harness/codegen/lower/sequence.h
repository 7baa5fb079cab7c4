// The notation of the sequences in asm/, which asm/README.md describes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ir/test.h"

namespace fenceline {

// Gives the text for {name} or {name:modifiers}.
using Filler = std::function<std::string(const std::string& name, const std::string& modifiers)>;

// One line for each label and instruction.
std::vector<AssemblyLine> fill_sequence(const std::string& sequence, const Filler& filler,
                                        Position where);

// Whether {name} may be read after {d} is written, so that they need different registers.
bool is_read_after_result(const std::string& sequence, char name);

}  // namespace fenceline
