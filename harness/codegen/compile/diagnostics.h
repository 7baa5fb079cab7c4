// What the user's compiler said, placed at the user's own lines.
#pragma once

#include "codegen/compile/unit.h"

namespace fenceline {

// The first error. It is a MissingPackage if a header is, and the test names its package.
[[noreturn]] void throw_first_error(const std::string& output, const Test& test, const Unit& unit,
                                    const std::string& compiler);

// For code that builds without the guards around its registers, and gave that `output` with them.
[[noreturn]] void throw_hidden_register(const std::string& output, const Test& test,
                                        const Unit& unit);

std::vector<Warning> compiler_warnings(const std::string& output, const Test& test,
                                       const Unit& unit);

}  // namespace fenceline
