#include "ir/instruction.h"

#include <algorithm>

namespace fenceline {
namespace {

size_t end_of_mnemonic(std::string_view text) {
  const size_t start =
      text.size() > 4 && text[4] == ' ' && lower_case(text.substr(0, 4)) == "lock" ? 5 : 0;
  return std::min(text.find(' ', start), text.size());
}

}  // namespace

std::string Instruction::text() const {
  return (locked ? "lock " : "") + mnemonic + (operands.empty() ? "" : " ") + join(operands, ",");
}

Instruction parse_instruction(std::string_view text) {
  const size_t end = end_of_mnemonic(text);
  const size_t start = text.substr(0, end).rfind(' ') + 1;
  Instruction instruction{start > 0, std::string(text.substr(start, end - start)), {}};
  if (end == text.size()) return instruction;
  instruction.operands.reserve(3);
  int depth = 0;
  for (size_t from = end, at = end; at <= text.size(); ++at) {
    const char c = at < text.size() ? text[at] : ' ';
    if (c == '(' || c == '[' || c == '{') ++depth;
    if (c == ')' || c == ']' || c == '}') --depth;
    if (at < text.size() && (c != ',' || depth != 0)) continue;
    instruction.operands.push_back(trim(text.substr(from, at - from)));
    from = at + 1;
  }
  return instruction;
}

std::string rename_operands(std::string_view text,
                            const std::function<std::string(const std::string&)>& rename) {
  size_t at = end_of_mnemonic(text);
  std::string result(text.substr(0, at));
  while (at < text.size()) {
    // A sigil belongs to its name: %rax, $x, .L1.
    const bool after_word = is_word(text[at - 1]);
    const bool has_sigil = text[at] == '%' || text[at] == '$' || (text[at] == '.' && !after_word);
    size_t end = at + (has_sigil ? 1 : 0);
    while (end < text.size() && is_word(text[end])) ++end;
    if (end == at) {
      result += text[at++];
    } else {
      result += rename(std::string(text.substr(at, end - at)));
      at = end;
    }
  }
  return result;
}

std::string x86_location_in(const std::string& operand) {
  const size_t open = operand.starts_with('$') ? 0 : operand.find('(');
  if (open == std::string::npos) return "";
  const size_t end = std::min(operand.find_first_of(",)", open), operand.size());
  const std::string name = trim(operand.substr(open + 1, end - open - 1));
  return is_identifier(name) ? name : "";
}

}  // namespace fenceline
