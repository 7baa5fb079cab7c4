// Accesses as calls to C11's atomics or to the Linux kernel's primitives.
#pragma once

#include <string>

#include "ir/program.h"

namespace fenceline {

// `arguments` are the access's operands, as C. A C11 compare-exchange takes the address of the
// expected value.
std::string c11_call_text(const Expr& call, const Strings& arguments, Strings& warnings);
std::string linux_call_text(const Expr& call, const Strings& arguments);

}  // namespace fenceline
