// Gives every value the width of its C type, by rewriting expressions into 64-bit arithmetic.
#pragma once

#include <vector>

#include "frontend/c/c_types.h"
#include "frontend/common/values.h"
#include "ir/test.h"

namespace fenceline {

// A parser leaves three kinds of expr::Cast, and apply_types() removes them all.
// To a type, which is added to `declarations`.
Expr make_cast(Expr value, const CType& type, Declarations& declarations);
// To the type of a register.
Expr make_cast_like(Expr value, const Expr& reg);
// Of an access, to the type of its location. In C that changes nothing.
Expr make_typed(Expr access);

// A plain access that gets no warning, even if it is to an atomic.
Expr meant_to_be_plain(Expr access);

// In C every value has a type. In YAML only a declared register, a cast and a call in C++'s
// style have one, and other arithmetic is on 64 bits. This also gives each access its location's
// type, and makes a C pointer plus a number count in elements.
void apply_types(Test& test, const std::vector<Declarations>& declarations, Syntax syntax);

}  // namespace fenceline
