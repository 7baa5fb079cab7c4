#include "codegen/instrument/listing.h"

#include <algorithm>

#include "base/text.h"

namespace fenceline::instrument {
namespace {

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  const size_t end = std::min(text.find_first_of(" \t;"), text.size());
  const std::string_view word = text.substr(0, end);
  text = trimmed(text.substr(std::min(end + 1, text.size())));
  return word;
}

std::vector<std::string_view> operands_in(std::string_view text) {
  std::vector<std::string_view> operands;
  int depth = 0;
  size_t start = 0;
  for (size_t i = 0; i <= text.size() && !text.empty(); ++i) {
    if (i < text.size()) depth += (text[i] == '(' ? 1 : 0) - (text[i] == ')' ? 1 : 0);
    if (i < text.size() && (text[i] != ',' || depth > 0)) continue;
    operands.push_back(trimmed(text.substr(start, i - start)));
    start = i + 1;
  }
  return operands;
}

std::string_view without_comment(std::string_view text) {
  bool is_quoted = false;
  for (size_t i = 0; i < text.size(); i += text[i] == '\\' ? 2 : 1) {
    if (text[i] == '"') is_quoted = !is_quoted;
    if (text[i] == '#' && !is_quoted) return text.substr(0, i);
  }
  return text;
}

Line parse_line(std::string_view text) {
  std::string_view rest = trimmed(without_comment(text));
  if (rest.empty()) return {};
  Line line{.text = rest};
  line.name = take_word(rest);
  if (line.name.ends_with(':') && rest.empty()) {
    line.kind = Line::Kind::kLabel;
    line.name.remove_suffix(1);
    return line;
  }
  line.kind = line.name.starts_with('.') ? Line::Kind::kDirective : Line::Kind::kInstruction;
  // Most of a listing is debugging information.
  if (line.kind == Line::Kind::kDirective &&
      !contains({".type", ".size", ".section", ".set", ".comm", ".quad", ".weakref"}, line.name))
    return line;
  while (!rest.empty() && contains({"lock", "notrack", "data16", "rex64"}, line.name)) {
    line.is_locked |= line.name == "lock";
    line.name = take_word(rest);
  }
  if (line.name.empty()) line.name = "lock";
  line.operands = operands_in(rest);
  return line;
}

}  // namespace

bool is_memory(std::string_view operand) {
  if (operand.starts_with('*')) operand.remove_prefix(1);
  return operand.starts_with('%') ? operand.find(':') != std::string_view::npos
                                  : !operand.starts_with('$');
}

std::string_view Line::target() const {
  if ((!is_call() && !is_jump()) || operands.size() != 1) return {};
  std::string_view operand = operands[0];
  if (operand.starts_with('*') && !operand.ends_with("@GOTPCREL(%rip)")) return {};
  if (operand.starts_with('*')) operand.remove_prefix(1);
  return operand.substr(0, operand.find('@'));
}

bool Line::writes_memory() const {
  return kind == Kind::kInstruction && !operands.empty() && is_memory(operands.back()) &&
         !is_call() && !is_jump() && !name.starts_with("cmp") && !name.starts_with("test") &&
         !name.starts_with("push");
}

Listing::Listing(std::string_view text) {
  std::set<std::string_view> function_names;
  bool is_inline = false;
  while (!text.empty()) {
    const std::string_view whole = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(whole.size() + 1, text.size()));
    if (contains({"#APP", "#NO_APP"}, trimmed(whole))) is_inline = trimmed(whole) == "#APP";
    Line line = parse_line(whole);
    if (line.kind == Line::Kind::kOther) continue;
    line.is_inline = is_inline;
    const std::string_view first = line.operands.empty() ? "" : line.operands[0];
    if (line.name == ".type" && line.operands.back() == "@function") function_names.insert(first);
    if (line.name == ".set" || line.name == ".comm") symbols.insert(first);
    if (line.kind == Line::Kind::kLabel && !line.name.starts_with(".L")) {
      symbols.insert(line.name);
      if (function_names.contains(line.name) && !is_inline)
        functions.push_back({line.name, lines.size(), lines.size()});
    }
    if (line.name == ".size" && !functions.empty() && functions.back().name == first)
      functions.back().end = lines.size();
    lines.push_back(std::move(line));
  }
}

}  // namespace fenceline::instrument
