#include "codegen/compile/c_names.h"

#include <optional>

namespace fenceline {
namespace {

struct Bracket {
  size_t index = 0;
  int commas = 0;  // between it and the token that was asked about
};

// The innermost that is open at the token.
std::optional<Bracket> open_bracket(const std::vector<CToken>& tokens, size_t index) {
  int commas = 0;
  for (int depth = 0; index-- > 0;) {
    const std::string& text = tokens[index].text;
    depth += (contains({")", "]", "}"}, text) ? 1 : 0) - (contains({"(", "[", "{"}, text) ? 1 : 0);
    if (depth < 0) return Bracket{index, commas};
    commas += depth == 0 && text == "," ? 1 : 0;
  }
  return std::nullopt;
}

std::string text_at(const std::vector<CToken>& tokens, size_t index) {
  return index < tokens.size() ? tokens[index].text : "";
}

// As `next` is in offsetof(struct node, next), and in container_of(link, struct node, next).
bool names_member(const std::vector<CToken>& tokens, size_t index, const Bracket& call) {
  const std::string macro = text_at(tokens, call.index - 1);
  if (tokens[index - 1].text != ",") return false;
  if (contains({"offsetof", "__builtin_offsetof", "offsetofend", "sizeof_field"}, macro))
    return call.commas == 1;
  return call.commas == 2 && (macro.ends_with("container_of") || macro.ends_with("list_entry"));
}

// As in [&r0] and [r0] "=r"(r0), but not in a[r0], auto [r0] or [r0 = 1].
bool is_listed(const std::vector<CToken>& tokens, size_t index, const Bracket& list) {
  const std::string before = text_at(tokens, list.index - 1);
  const bool follows_operand = (!before.empty() && is_word(before[0]) && before != "return") ||
                               contains({")", "]", "&"}, before);
  return !follows_operand && contains({"[", ",", "&"}, tokens[index - 1].text) &&
         contains({"]", ","}, text_at(tokens, index + 1));
}

bool is_label(const std::vector<CToken>& tokens, size_t index) {
  return text_at(tokens, index + 1) == ":" &&
         contains({"", ";", "{", "}"}, text_at(tokens, index - 1));
}

// The body of a #define is code like any other.
bool is_in_directive(const SourceLine& line) {
  const std::string text = trim(line.text);
  return text.starts_with('#') && !trim(text.substr(1)).starts_with("define");
}

}  // namespace

bool is_expression_name(const std::vector<CToken>& tokens, size_t index, const Passage& passage) {
  if (!is_free_name(tokens, index) || is_label(tokens, index) ||
      is_in_directive(passage[tokens[index].line]))
    return false;
  const std::optional<Bracket> bracket = open_bracket(tokens, index);
  if (!bracket || tokens[bracket->index].text == "{") return true;
  return tokens[bracket->index].text == "(" ? !names_member(tokens, index, *bracket)
                                            : !is_listed(tokens, index, *bracket);
}

bool is_inside_call(const std::vector<CToken>& tokens, size_t index, const std::string& name) {
  const std::optional<Bracket> bracket = open_bracket(tokens, index);
  return bracket && (text_at(tokens, bracket->index - 1) == name ||
                     is_inside_call(tokens, bracket->index, name));
}

}  // namespace fenceline
