// The functions that a C .litmus test may call: C11's atomics and the Linux kernel's primitives.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "parse/tokens.h"
#include "test/program.h"

namespace fenceline {

struct Call {
  Token name;
  // An order is a register of its name; the address of a variable is the unary operator "&".
  std::vector<Expr> arguments;
  // Makes a new register.
  std::function<Expr()> temporary;
};

// Each gives nothing for a name that is not its own.
std::optional<Expr> c11_call(const Call& call);
std::optional<Expr> linux_call(const Call& call);

// *pointer, as a value.
Expr dereference(Expr pointer);

// `target` = `value`, for a register or a dereference.
Expr assign_to(const Expr& target, Expr value);

}  // namespace fenceline
