// Tells, from its tokens alone, what a name in C or C++ code is there for.
#pragma once

#include "ir/native.h"

namespace fenceline {

// Whether the name may be put in the place of another expression. It may not as a member, a tag or
// a label, in a directive, in a lambda's captures, as an asm's operand, or in offsetof.
bool is_expression_name(const std::vector<CToken>& tokens, size_t index, const Passage& passage);

// Whether the token is anywhere among the arguments of a call of that name.
bool is_inside_call(const std::vector<CToken>& tokens, size_t index, const std::string& name);

}  // namespace fenceline
