#include "commands/convert/convert.h"

namespace fenceline {

Test as_assembly_test(const Test& test, const Lowered& lowered) {
  if (!test.question.assertions.empty() && !test.question.is_of_assertions) {
    throw Error(test.question.condition.where,
                "an assembly test cannot have both a condition and asserts; keep one");
  }
  if (lowered.rcu_counters || test.has_order(Order::kHeavy))
    throw Error(
        "a grace period or a heavy fence needs a system call, which an assembly test cannot make; "
        "leave out --arch");
  Test result = test;
  result.question.assertions.clear();
  result.question.is_of_assertions = false;
  result.kind = Test::Assembly{lowered.table->arch};
  result.linux_kernel = false;
  result.mapping.clear();
  result.expectations.clear();
  for (size_t index = 0; index < test.threads.size(); ++index) {
    const MachineThread& machine = lowered.threads[index];
    Thread& thread = result.threads[index] = {{}, machine.code, {}, test.threads[index].name};
    for (const RegisterUse& use : machine.registers) {
      if (use.reg->kind == MachineRegister::Kind::kVector && use.is_input) {
        throw Error(machine.code.empty() ? Position{} : machine.code[0].where,
                    "this thread keeps values in vector registers, which an assembly test cannot "
                    "set; use fewer registers and locations");
      }
      if (use.is_input && (use.initial != Value{} || !use.role.empty())) {
        thread.registers[lowered.table->in_states(use.reg->name())].initial = use.initial;
      }
    }
    for (const auto& [column, reg] : machine.results) {
      Observable& item = result.question.observed[column];
      item.name = lowered.table->in_states(reg->name());
      thread.registers[item.name].type = item.type;
    }
  }
  return result;
}

}  // namespace fenceline
