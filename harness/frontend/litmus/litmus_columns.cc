// The code of an assembly .litmus file: a table with a column for each thread.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "frontend/common/assembly.h"
#include "frontend/common/table_reader.h"
#include "frontend/litmus/litmus.h"
#include "ir/instruction.h"
#include "ir/table.h"

namespace fenceline {
namespace {

bool is_x86_register(const std::string& name) {
  static const Strings names =
      words("eax ebx ecx edx esi edi ebp esp ax bx cx dx si di bp al bl cl dl ah bh ch dh");
  return contains(names, name);
}

// herd's Intel order, as in MOV [x],$1, to the assembler's.
std::string from_intel(const std::string& text) {
  Instruction instruction = parse_instruction(text);
  instruction.mnemonic = lower_case(instruction.mnemonic);
  if (instruction.mnemonic.starts_with('j')) return instruction.text();
  bool has_register = false;
  for (std::string& operand : instruction.operands) {
    const bool is_memory = operand.starts_with('[') && operand.ends_with(']');
    const std::string inner = is_memory ? trim(operand.substr(1, operand.size() - 2)) : operand;
    const std::string name = lower_case(inner.starts_with('%') ? inner.substr(1) : inner);
    if (is_x86_register(name)) {
      // Addresses have 64 bits here.
      operand = is_memory ? "(%r" + name.substr(name.size() - 2) + ")" : "%" + name;
      has_register = has_register || !is_memory;
    } else if (is_memory) {
      operand = "(" + inner + ")";
    } else if (!operand.empty() && (is_digit(operand[0]) || operand[0] == '-')) {
      operand.insert(0, "$");
    }
  }
  const Strings sized = words("mov add sub and or xor cmp inc dec neg not test");
  if (!has_register && contains(sized, instruction.mnemonic)) instruction.mnemonic += 'l';
  std::ranges::reverse(instruction.operands);
  return instruction.text();
}

// herd also takes lwz r1,0,r2 for lwz r1,0(r2).
std::string with_displacement(const std::string& text) {
  Instruction instruction = parse_instruction(text);
  const Strings accesses = words("lbz lhz lwz lwa ld stb sth stw std");
  if (instruction.operands.size() != 3 || !contains(accesses, lower_case(instruction.mnemonic))) {
    return text;
  }
  instruction.operands[1] += "(" + instruction.operands[2] + ")";
  instruction.operands.pop_back();
  return instruction.text();
}

// The general registers that the thread does not name, the likeliest to be free last.
Strings spare_registers(const Table& table, const Thread& thread) {
  std::vector<const MachineRegister*> spare =
      table.registers.of_kind(MachineRegister::Kind::kGeneral);
  for (const AssemblyLine& line : thread.assembly) {
    for (const MachineRegister* reg : table.registers.used_by(line.text)) std::erase(spare, reg);
  }
  for (const auto& [name, declaration] : thread.registers)
    std::erase(spare, table.registers.find(name));
  Strings names;
  for (const MachineRegister* reg : spare) names.push_back(table.in_states(reg->name()));
  return names;
}

void name_symbolic_registers(const SymbolicRegisters& symbolic, Arch arch, Thread& thread) {
  std::optional<Strings> spare;
  std::map<std::string, std::string> chosen;
  for (AssemblyLine& line : thread.assembly) {
    if (line.is_label()) continue;
    line.text = rename_operands(line.text, [&](const std::string& word) {
      // On x86 every register has a %. Elsewhere one needs no declaration.
      if (!symbolic.contains(word) && (arch == Arch::kX86 || word[0] != '%' || word.size() == 1))
        return word;
      if (!chosen.contains(word)) {
        if (!spare) spare = spare_registers(table_for(arch), thread);
        if (spare->empty()) throw Error(line.where, "no register is left for " + word);
        if (symbolic.contains(word)) thread.registers[spare->back()] = symbolic.at(word);
        chosen[word] = spare->back();
        spare->pop_back();
      }
      return "\x01" + chosen[word];
    });
    // Arm writes the width before the name, as in W%r.
    for (const char* width : {"W", "w", "X", "x"}) {
      if (arch == Arch::kArm)
        line.text = replace_all(line.text, width + std::string("\x01X"), width);
    }
    line.text = replace_all(line.text, "\x01", arch == Arch::kX86 ? "%" : "");
  }
}

// Within a row, # may start an Arm constant.
void blank_comments_between_rows(SourceText& text) {
  for (size_t at = 0; (at = text.text().find('#', at)) != std::string::npos; ++at) {
    const size_t before = text.text().find_last_not_of(" \t", at - 1);
    const bool follows_row = at == 0 || before == std::string::npos || text.text()[before] == ';' ||
                             text.text()[before] == '\n';
    if (follows_row) text.blank(at, text.text().find('\n', at));
  }
}

bool at_question(const std::string& text, size_t at) {
  if (!is_letter(text[at]))
    return text[at] == '~' || text[at] == '!' || text.compare(at, 2, "¬") == 0;
  size_t end = at;
  while (end < text.size() && is_word(text[end])) ++end;
  const std::string word = lower_case(text.substr(at, end - at));
  return contains({"exists", "forall", "locations", "filter", "final"}, word) && text[end] != ':';
}

// The semicolon in x86's "lock; inc" does not end a row.
size_t end_of_row(const std::string& text, size_t at) {
  size_t end = text.find(';', at);
  while (end != std::string::npos && end >= 4 && lower_case(text.substr(end - 4, 4)) == "lock" &&
         (end == 4 || (!is_word(text[end - 5]) && text[end - 5] != ','))) {
    end = text.find(';', end + 1);
  }
  return end;
}

}  // namespace

std::vector<SourceText> take_columns(SourceText& text) {
  blank_comments_between_rows(text);
  std::vector<SourceText> columns;
  size_t at = 0;
  while (true) {
    while (at < text.size() && is_space(text.text()[at])) ++at;
    if (at == text.size() || at_question(text.text(), at)) break;
    const size_t end = end_of_row(text.text(), at);
    if (end == std::string::npos) throw Error(text.where(at), "this row does not end; add ;");
    const std::vector<SourceText> cells = text.slice(at, end).split('|');
    if (!columns.empty() && cells.size() != columns.size()) {
      throw Error(text.where(at), fmt::format("this row has {} columns, not {}; separate the "
                                              "threads with | and end each row with ;",
                                              cells.size(), columns.size()));
    }
    const bool is_heading = columns.empty();
    columns.resize(cells.size());
    for (size_t i = 0; i < cells.size(); ++i) {
      const SourceText cell = cells[i].trimmed();
      if (!is_heading) {
        columns[i].append(cell);
        columns[i].append('\n', cell.where(cell.size()));
      } else if (replace_all(upper_case(cell.text()), ":", "") != fmt::format("P{}", i)) {
        throw Error(cell.where(),
                    fmt::format("expected P{}, not '{}'", i, cell.text().substr(0, 40)));
      }
    }
    at = end + 1;
  }
  text = text.slice(at);
  return columns;
}

void read_columns(const std::vector<SourceText>& columns, const SymbolicRegisters& symbolic,
                  bool is_intel, Test& test) {
  for (size_t i = 0; i < columns.size(); ++i) {
    Thread& thread = test.threads[i];
    Rewrite rewrite;
    if (is_intel) rewrite = from_intel;
    if (test.arch() == Arch::kPower) rewrite = with_displacement;
    read_assembly(columns[i], test, thread, rewrite);
    name_symbolic_registers(symbolic, *test.arch(), thread);
  }
}

}  // namespace fenceline
