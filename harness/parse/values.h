// Types, values and the names of registers and locations, as init and conditions write them.
#pragma once

#include <optional>
#include <string>

#include "parse/tokens.h"
#include "test/test.h"

namespace fenceline {

// A .litmus file is read as herd reads it: values wrap to their type, and a condition may name
// what no thread touches. In YAML both are mistakes.
enum class Syntax { kYaml, kHerd };

// "int32", "uint8_t", "long", ...
std::optional<Type> type_named(const std::string& name);

// A number that fits `type`, or an address: x, &x, &a[1] or x+8. `test` gives element sizes.
Value parse_value(Tokens& tokens, Type type, const Test& test, Syntax syntax);

// 0:r1, P0:r1, x, [x] or a[1]. A register gets the name that states use: W3 becomes X3.
Observable parse_observable(Tokens& tokens, const Test& test);

}  // namespace fenceline
