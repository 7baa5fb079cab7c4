// Registers that are used but never set, or set but never used.
#include <fmt/format.h>

#include <map>

#include "checker/lint/rules.h"
#include "frontend/common/table_reader.h"

namespace fenceline::lint {
namespace {

// Where a thread first does each thing with a register.
struct Mentions {
  std::optional<Position> read{}, set{}, observed{}, initialised{};
  bool is_set_from_memory = false;
};

using RegisterMentions = std::map<std::string, Mentions>;

void note(std::optional<Position>& first, Position where) {
  if (!first) first = where;
}

void note_source(const Thread& thread, RegisterMentions& registers) {
  walk(thread.body, [&](const Expr& expr) {
    if (expr.is<expr::Register>()) note(registers[expr.name()].read, expr.where);
    if (!sets_register(expr)) return;
    note(registers[expr.name()].set, expr.where);
    registers[expr.name()].is_set_from_memory |=
        expr.is_weak_cas() || has_effects(expr.operands[0]);
  });
}

// The names are the test's own, though the compiler's registers have been given others.
std::string written_name(const Evidence& evidence, int thread, const std::string& name) {
  for (const RegisterUse& use : evidence.lowered->threads[thread].registers) {
    if (use.reg->name() == name && !use.role.empty()) return use.role;
  }
  return name;
}

void note_instructions(const Evidence& evidence, int thread, RegisterMentions& registers) {
  if (!evidence.subject) {
    // An instruction that is not known may both read and set whatever it names.
    for (const AssemblyLine& line : evidence.test.threads[thread].assembly) {
      if (line.is_label()) continue;
      for (const MachineRegister* reg : evidence.lowered->table->registers.used_by(line.text))
        registers[reg->name()] = {line.where, line.where};
    }
    return;
  }
  const Routine& routine = evidence.subject->threads[thread].routine;
  const auto mentions = [&](int reg) -> Mentions& {
    return registers[written_name(evidence, thread, routine.registers[reg])];
  };
  for (const Step& step : routine.steps) {
    for (const Operand& operand : step.in) {
      if (operand.is_register()) note(mentions(operand.reg).read, step.where);
    }
    if (step.result != kNoRegister) note(mentions(step.result).set, step.where);
  }
}

RegisterMentions registers_of(const Evidence& evidence, int index) {
  const Thread& thread = evidence.test.threads[index];
  RegisterMentions registers;
  if (evidence.lowered) {
    note_instructions(evidence, index, registers);
  } else {
    note_source(thread, registers);
  }
  const auto known_as = [&](const std::string& name) {
    const MachineRegister* reg =
        evidence.lowered ? evidence.lowered->table->registers.find(lanes_of(name).reg) : nullptr;
    return reg == nullptr ? name : reg->name();
  };
  for (const auto& [name, declaration] : thread.registers) {
    if (declaration.is_initialised) registers[known_as(name)].initialised = declaration.where;
    if (declaration.is_temporary) registers.erase(name);
  }
  for (const Observable& item : evidence.test.question.observed) {
    if (item.thread == index && item.name != kAssertRegister && !item.is_lane())
      note(registers[known_as(item.name)].observed, item.where);
  }
  std::erase_if(registers, [&](const auto& entry) {
    const MachineRegister* reg =
        evidence.lowered ? evidence.lowered->table->registers.find(entry.first) : nullptr;
    return evidence.lowered && (reg == nullptr || reg->kind >= MachineRegister::Kind::kVector);
  });
  return registers;
}

std::string hint_for(const std::string& name, const RegisterMentions& registers) {
  for (const auto& [other, mentions] : registers) {
    if ((mentions.set || mentions.initialised) &&
        (are_near(name, other) ||
         (are_siblings(name, other) && name[0] != other[0] && name.size() > 1)))
      return "; did you mean " + other + "?";
  }
  return "";
}

// .litmus files count on registers starting at 0. It is a slip if an earlier result went unused.
std::string unused_before(Position use, const RegisterMentions& registers) {
  for (const auto& [name, mentions] : registers) {
    if (mentions.set && !mentions.read &&
        std::pair(mentions.set->line, mentions.set->column) < std::pair(use.line, use.column))
      return name;
  }
  return "";
}

void lint_thread(const Evidence& evidence, int index, std::vector<Warning>& warnings) {
  const Test& test = evidence.test;
  const RegisterMentions registers = registers_of(evidence, index);
  const bool has_condition =
      test.question.quantifier != Quantifier::kNone && !test.question.is_of_assertions;
  for (const auto& [name, mentions] : registers) {
    const bool is_used = mentions.read || (mentions.observed && mentions.observed->line != 0);
    const bool is_numbered = name[0] == 'r' && is_number(name.substr(1));
    std::string hint = test.is_assembly() ? "" : hint_for(name, registers);
    const auto show = [&](const std::string& reg) {
      return test.is_portable() ? reg : table_for(*test.arch()).in_states(reg);
    };
    const std::string shown = show(name);
    if (is_used && !mentions.set && !mentions.initialised) {
      if (mentions.read && test.is_assembly()) {
        const std::string meant = unused_before(*mentions.read, registers);
        if (meant.empty() && test.is_from_herd) continue;
        if (!meant.empty()) hint = "; did you mean " + show(meant) + "?";
      }
      warnings.push_back(
          {mentions.read ? *mentions.read : *mentions.observed,
           fmt::format("thread {} never sets {}, so it is always 0{}", index, shown, hint)});
    } else if (mentions.initialised && !is_used && !mentions.set && !test.is_from_herd) {
      warnings.push_back(
          {*mentions.initialised, fmt::format("thread {} never uses {}{}", index, shown, hint)});
    } else if (mentions.set && !is_used && test.is_portable() && !test.is_from_herd) {
      const bool is_declared = test.threads[index].registers.contains(name);
      if (!hint.empty()) {
        warnings.push_back({*mentions.set, fmt::format("{} is set but never used{}", name, hint)});
      } else if (has_condition && !is_numbered && !is_declared && !mentions.is_set_from_memory) {
        warnings.push_back(
            {*mentions.set,
             fmt::format(
                 "the register {0} is set but never used; for a location, write store({0}, value)",
                 name)});
      }
    }
  }
}

// cas gives the old value, but cas_weak gives whether it wrote.
void lint_weak_cas(const Thread& thread, std::vector<Warning>& warnings) {
  const auto check = [&](const Expr& comparison, bool repeats) {
    if (!comparison.is<Op>() || !comparison.operands[0].is_weak_cas()) return;
    const Expr& expected = comparison.operands[0].operands[1];
    const Expr& other = comparison.operands[1];
    const std::optional<int64_t> number = constant_value(other);
    const bool is_expected = number ? number == constant_value(expected)
                                    : other.is<expr::Register>() && other.name() == expected.name();
    const bool is_truth = number && (*number == 0 || *number == 1);
    if (is_expected && (repeats ? number == 0 && comparison.is(Op::kNe) : !is_truth))
      warnings.push_back({comparison.where,
                          "cas_weak gives 1 if it wrote and 0 if not, rather than the old value"});
  };
  walk(thread.body, [&](const Expr& expr) { check(expr, false); });
  for_each_statement(thread.body, [&](const Statement& each) {
    if (each.is_loop()) check(each.expr, true);
  });
}

}  // namespace

void lint_registers(const Evidence& evidence, std::vector<Warning>& warnings) {
  for (int thread = 0; thread < std::ssize(evidence.test.threads); ++thread) {
    lint_thread(evidence, thread, warnings);
    lint_weak_cas(evidence.test.threads[thread], warnings);
  }
}

}  // namespace fenceline::lint
