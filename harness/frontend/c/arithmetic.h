// Narrow and unsigned arithmetic, in terms of the signed 64-bit kind that threads compute with.
#pragma once

#include <functional>

#include "ir/program.h"

namespace fenceline {

// An expression with the same lowest `type.bytes`, less the narrowing that those do not need.
Expr low_bytes(Expr expr, Type type);

// The value that a variable of `type` gets from `expr`.
Expr narrowed(Expr expr, Type type);

// `expr` is a binary operator on two unsigned 64-bit numbers. `temporary` makes a new register.
Expr as_unsigned(Expr expr, const std::function<Expr()>& temporary);

}  // namespace fenceline
