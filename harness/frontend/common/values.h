// Types, values and the names of registers and locations, as init and conditions write them.
#pragma once

#include "frontend/text/tokens.h"
#include "ir/test.h"

namespace fenceline {

// A .litmus file is read as herd reads it: values wrap to their type, and a condition may name
// what no thread touches. In YAML both are mistakes.
enum class Syntax { kYaml, kHerd };

// A number, which in YAML must fit `type`, or an address: x, &x, &a[1] or x+8. `test` gives element
// sizes.
Value parse_value(Tokens& tokens, Type type, const Test& test, Syntax syntax);

// Whether a number is the same in that many bytes, taken as either signed or unsigned.
bool fits_in(int bytes, int64_t number);

// 0:r1, P0:r1, reader:seq, 0:V1.4S, x, [x] or a[1]. A register gets the name that states use: W3
// becomes X3.
Observable parse_observable(Tokens& tokens, const Test& test);

// A register takes one value, and a vector register one for each lane, or just 0.
void set_initial(RegisterDeclaration& reg, const Observable& item,
                 const std::vector<Value>& values);

}  // namespace fenceline
