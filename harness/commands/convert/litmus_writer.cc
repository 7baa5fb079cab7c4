#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "commands/convert/convert.h"
#include "frontend/common/table_reader.h"
#include "ir/arch.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

std::string init_text(const Test& test) {
  std::string text = "{\n";
  for (const Location& location : test.locations) {
    Strings values;
    for (const Value& value : location.initial) values.push_back(spell(value, location.type));
    const bool is_pointer = location.initial[0].is_address();
    text +=
        fmt::format("  {} {}{}", c_type(location.type, test), is_pointer ? "*" : "", location.name);
    text += location.is_array ? fmt::format("[{}]={{{}}};\n", values.size(), join(values, ","))
                              : fmt::format("={};\n", values[0]);
  }
  // A C thread declares its own variables.
  for (size_t index = 0; index < test.threads.size() && test.is_assembly(); ++index) {
    for (const auto& [name, reg] : test.threads[index].registers) {
      if (!reg.lanes.empty())
        text += fmt::format("  {}:{}={{{}}};\n", index, name, fmt::join(reg.lanes, ","));
      if (lanes_of(name).count > 0) continue;
      const bool is_typed = reg.type && !reg.initial.is_address();
      text += fmt::format("  {}{}:{}={};\n", is_typed ? c_type(*reg.type, test) + " " : "", index,
                          name, spell(reg.initial));
    }
  }
  return text + "}\n";
}

// herd reads Arm's mnemonics and registers in capitals only, and labels as they are.
std::string in_capitals(const AssemblyLine& line, const Thread& thread) {
  if (line.is_label()) return line.text;
  Instruction instruction =
      parse_instruction(rename_operands(line.text, [&](const std::string& word) {
        const auto is_it = [&](const AssemblyLine& each) { return each.text == word + ":"; };
        const bool is_label = std::ranges::any_of(thread.assembly, is_it);
        return is_label || is_digit(word[0]) ? word : upper_case(word);
      }));
  instruction.mnemonic = upper_case(instruction.mnemonic);
  return instruction.text();
}

// litmus7 wants x86 locations named, as in (x), rather than held in registers.
void name_x86_addresses(Thread& thread) {
  std::erase_if(thread.registers, [&](const auto& entry) {
    const auto& [name, reg] = entry;
    if (!reg.initial.is_address() || reg.initial.number != 0 || reg.type) return false;
    std::vector<AssemblyLine> code = thread.assembly;
    const MachineRegister* held = table_for(Arch::kX86).registers.find(name);
    for (AssemblyLine& line : code) {
      if (line.is_label()) continue;
      line.text = replace_all(line.text, "(%" + name + ")", "(" + reg.initial.location + ")");
      const auto used = table_for(Arch::kX86).registers.used_by(line.text);
      if (std::count(used.begin(), used.end(), held) > 0) return false;
    }
    thread.assembly = std::move(code);
    return true;
  });
}

std::string table_text(const Test& test) {
  const Table& table = table_for(*test.arch());
  std::vector<Strings> columns;
  size_t rows = 0;
  for (const Thread& thread : test.threads) {
    Strings& column = columns.emplace_back(Strings{fmt::format("P{}", columns.size())});
    for (const AssemblyLine& line : thread.assembly) {
      std::string text = table.is_in_capitals ? in_capitals(line, thread) : line.text;
      for (const auto& [herds, assemblers] : table.spellings)
        text = replace_all(text, assemblers, herds);
      column.push_back(text);
    }
    rows = std::max(rows, column.size());
  }
  Strings lines(rows);
  for (Strings& column : columns) {
    column.resize(rows);
    size_t width = 0;
    for (const std::string& cell : column) width = std::max(width, cell.size());
    for (size_t row = 0; row < rows; ++row) {
      lines[row] +=
          fmt::format(" {:<{}} {}", column[row], width, &column == &columns.back() ? ';' : '|');
    }
  }
  return join(lines, "\n") + "\n";
}

// The dialect has only the 64-bit names, and takes the width from the type.
void widen_x86_names(Test& test) {
  const auto widened = [](const std::string& name) {
    const MachineRegister* reg = table_for(Arch::kX86).registers.find(name);
    return reg == nullptr ? name : reg->name();
  };
  for (Observable& item : test.question.observed) {
    if (item.is_register()) item.name = widened(item.name);
  }
  for (Thread& thread : test.threads) {
    for (const auto& [name, reg] : std::exchange(thread.registers, {})) {
      thread.registers[widened(name)] = reg;
    }
  }
}

std::string litmus_question(Question question) {
  for (Observable& item : question.observed)
    item.member.clear();  // a struct is written as an array
  std::string text;
  Strings others;
  for (const std::string& label : question.listed()) others.push_back(label + ";");
  if (!others.empty()) text += "locations [" + join(others, " ") + "]\n";
  if (question.filter.kind != Formula::Kind::kTrue) {
    text += "filter (" + question.spell(question.filter) + ")\n";
  }
  if (question.quantifier == Quantifier::kNone || question.is_of_assertions) return text;
  const bool is_forbidden = question.quantifier == Quantifier::kForbidden;
  return text + fmt::format("{} ({})\n", is_forbidden ? "~exists" : name_of(question.quantifier),
                            question.spell(question.condition));
}

}  // namespace

// herd computes C tests in 32 bits, and refuses int64_t there but not long.
std::string c_type(Type type, const Test& test) {
  if (test.is_portable() && type.bytes == 8) return type == Type{} ? "long" : "uintptr_t";
  return type.name() + "_t";
}

std::string to_litmus(const Test& original, Strings& warnings) {
  if (!original.groups.empty()) {
    throw Error(original.groups[0].where, "a .litmus file cannot say where locations are placed");
  }
  Test test = original;
  if (test.arch() == Arch::kX86) widen_x86_names(test);
  for (const Observable& item : test.question.observed) {
    if (item.is_register() && !item.is_lane() && item.name != kAssertRegister)
      test.threads[item.thread].registers[item.name].type = item.type;
  }
  bool has_ordering = false;
  for (const Formula* formula : {&test.question.condition, &test.question.filter}) {
    for_each_comparison(*formula, [&](const Formula& each) {
      has_ordering |= each.comparison != Formula::Comparison::kEqual;
    });
  }
  if (has_ordering)
    warnings.emplace_back("herd has no < or > in a condition; only Fenceline will read this");
  if (!test.question.assertions.empty())
    warnings.emplace_back("herd has no assert; only Fenceline will read this");
  for (Thread& thread : test.threads) {
    if (test.arch() == Arch::kX86) name_x86_addresses(thread);
  }
  const std::string code = test.is_portable() ? c_functions(test, warnings) : table_text(test);
  // herd takes few characters in a name, and no escapes in a description.
  std::string name = test.name;
  for (char& c : name) c = is_word(c) || c == '+' || c == '-' || c == '.' ? c : '_';
  std::string text = dialect_of(test.arch()) + " " + name + "\n";
  if (!test.doc.empty()) text += "\"" + replace_all(join(words(test.doc), " "), "\"", "'") + "\"\n";
  return text + init_text(test) + code + litmus_question(test.question);
}

}  // namespace fenceline
