#include <fmt/format.h>

#include "codegen/compile/repertoire_source.h"
#include "codegen/compile/unit.h"

namespace fenceline {

Unit structure_unit(const Test& test) {
  const Structure& structure = *test.structure();
  // Each operation is written as a thread is.
  NativeCode code = *test.native();
  Test operations = test;
  operations.threads.clear();
  code.threads.clear();
  for (const Structure::Operation& each : structure.operations) {
    code.threads.push_back(each.code);
    Thread& thread = operations.threads.emplace_back();
    for (const std::string& name : each.registers) thread.registers[name].where = each.where;
  }
  if (structure.repertoire)
    code.state.push_back(
        {repertoire_members(test), code.state.empty() ? Position{} : code.state.back().where});
  operations.kind = std::make_shared<NativeCode>(std::move(code));
  Unit unit = native_unit(operations, true);

  std::string functions;
  for (size_t index = 0; index < unit.threads.size(); ++index) {
    const UnitThread& thread = unit.threads[index];
    const Strings& registers = structure.operations[index].registers;
    // A weak function could be replaced, so no call is merged with the next.
    functions += fmt::format(
        "{}__attribute__((weak, noinline)) void {}{}(void *fenceline_at, long fenceline_value, "
        "int64_t *fenceline_out) {{\n{}{}",
        unit.is_cpp ? "extern \"C\" " : "", kOperationPrefix, index, thread.start, thread.code);
    for (size_t i = 0; i < registers.size(); ++i)
      functions += fmt::format("fenceline_out[{}] = {};\n", i, thread.registers.at(registers[i]));
    functions += "}\n";
  }
  unit.threads.clear();
  if (structure.repertoire) functions += add_repertoire(test, unit);
  unit.head += functions;
  unit.unguarded_head += functions;
  return unit;
}

}  // namespace fenceline
