#include "codegen/compile/unit.h"

#include <fmt/format.h>

#include "codegen/library/disassembly.h"

namespace fenceline {

Unit unit_of(const Test& test) {
  if (test.structure() != nullptr) return structure_unit(test);
  return test.native() ? native_unit(test) : c11_unit(test);
}

// Clang 18 and later take no numeric escape here, so c_string() will not do.
std::string line_marker(const Test& test, Position where) {
  std::string name;
  for (const char c : where.line == 0 ? kOwnLines : test.file) {
    if (c == '"' || c == '\\' || c == '?' || c == '\n') name += '\\';
    name += c == '\n' ? 'n' : c;
  }
  return fmt::format("\n#line {} \"{}\"\n", std::max(where.line, 1), name);
}

}  // namespace fenceline
