#include "frontend/common/assembly.h"

#include <algorithm>

#include <fmt/format.h>

#include "frontend/common/comments.h"
#include "frontend/common/table_reader.h"
#include "ir/instruction.h"

namespace fenceline {
namespace {

// x86 names a location as (x), 8(x), x or x(%rip), and its address as $x.
void name_x86_locations(AssemblyLine& line, Test& test) {
  Instruction instruction = parse_instruction(line.text);
  const std::string mnemonic = lower_case(instruction.mnemonic);
  if (mnemonic.starts_with('j') || mnemonic.starts_with("loop") || mnemonic.starts_with("call")) {
    return;
  }
  bool changed = false;
  for (std::string& operand : instruction.operands) {
    std::string bare = replace_all(operand, "(%rip)", "");
    if (bare.starts_with('[') && bare.ends_with(']')) bare = bare.substr(1, bare.size() - 2);
    if (is_identifier(bare)) {
      operand = "(" + bare + ")";
      changed = true;
    }
    if (const std::string name = x86_location_in(operand); !name.empty()) {
      test.declare(name, line.where);
    }
  }
  if (changed) line.text = instruction.text();
}

// %r3 is r3. A bare number may be a register too, but only the assembler can tell.
std::string with_plain_power_registers(const AssemblyLine& line, Test& test) {
  for (const std::string& operand : parse_instruction(line.text).operands) {
    const size_t open = operand.find('(');
    if (open == std::string::npos) continue;
    const std::string base = operand.substr(open + 1, operand.size() - open - 2);
    if (!is_number(base) || base == "0") continue;
    test.warn(
        line.where,
        fmt::format("a register that is only a number is not set or kept for the thread; write r{}",
                    base));
  }
  return rename_operands(line.text, [](const std::string& word) {
    return word.starts_with("%r") && is_number(word.substr(2)) ? word.substr(1) : word;
  });
}

// YAML joins the lines of text that has no |. They are taken apart again, unless the break is
// within an instruction: after a comma, or between a mnemonic and its operands.
SourceText unfolded(const SourceText& text) {
  SourceText result;
  std::string statement;
  for (const SourceText& part : text.split(kFold)) {
    const Strings next = words(part.text().substr(0, part.text().find_first_of(";\n")));
    const Strings so_far = words(statement);
    const bool starts_with_mnemonic =
        next.size() > 1 && is_identifier(replace_all(next[0], ".", "_"));
    const bool is_within = !so_far.empty() && (so_far.back().ends_with(',') ||
                                               (so_far.size() == 1 && !starts_with_mnemonic));
    if (!result.empty()) result.append(is_within ? ' ' : '\n', part.where());
    result.append(part);
    statement = result.text().substr(result.text().find_last_of(";\n") + 1);
  }
  return result;
}

void add_line(SourceText line, Test& test, Thread& thread, const Rewrite& rewrite) {
  while (!line.empty()) {
    const std::string& text = line.text();
    const auto end = std::ranges::find_if(text, [](char c) { return !is_word(c) && c != '.'; });
    if (end == text.begin() || end == text.end() || *end != ':') break;
    const size_t length = end - text.begin() + 1;
    thread.assembly.push_back({text.substr(0, length), line.where()});
    line = line.slice(length).trimmed();
  }
  if (line.empty()) return;
  AssemblyLine instruction{join(words(line.text()), " "), line.where()};
  if (instruction.text.ends_with(',')) {
    throw Error(line.where(line.size()),
                "an operand is missing; in YAML a space and # start a "
                "comment, so write the thread as a block with |");
  }
  if (instruction.text.starts_with('.') && !instruction.text.starts_with(".inst") &&
      !instruction.text.starts_with(".byte") && !instruction.text.starts_with(".long")) {
    throw Error(line.where(), "the only directives allowed are .inst, .byte and .long");
  }
  if (test.arch() == Arch::kPower) instruction.text = with_plain_power_registers(instruction, test);
  for (const auto& [herds, assemblers] : table_for(*test.arch()).spellings)
    instruction.text = replace_all(instruction.text, herds, assemblers);
  if (rewrite) instruction.text = rewrite(instruction.text);
  if (!thread.assembly.empty() && lower_case(thread.assembly.back().text) == "lock") {
    instruction = {"lock " + instruction.text, thread.assembly.back().where};
    thread.assembly.pop_back();
  }
  if (test.arch() == Arch::kX86) name_x86_locations(instruction, test);
  thread.assembly.push_back(std::move(instruction));
}

}  // namespace

void read_assembly(const SourceText& text, Test& test, Thread& thread, const Rewrite& rewrite) {
  for (const SourceText& line : unfolded(without_comments(text)).split('\n')) {
    // A # before a digit or a sign is an Arm constant.
    size_t end = 0;
    while ((end = line.text().find('#', end)) != std::string::npos) {
      const char next = line.text()[end + 1];
      if (test.arch() != Arch::kArm || next == 0 || is_space(next) || end == 0) break;
      ++end;
    }
    for (const SourceText& part : line.slice(0, end).split(';')) {
      add_line(part.trimmed(), test, thread, rewrite);
    }
  }
}

}  // namespace fenceline
