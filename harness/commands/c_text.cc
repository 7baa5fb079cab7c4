#include "commands/c_text.h"

#include <utility>

#include "ir/native.h"

namespace fenceline {

CText::CText(std::string text) : text_(std::move(text)) {
  Passage lines;
  std::vector<size_t> starts = {0};
  for (std::string& line : split(text_, '\n')) {
    starts.push_back(starts.back() + line.size() + 1);
    lines.push_back({std::move(line)});
  }
  size_t directive = kNoDirective;
  size_t last_line = 0;  // of that directive
  std::vector<size_t> open;
  for (const CToken& token : c_tokens(lines)) {
    if (token.line > last_line) directive = kNoDirective;
    if (token.text == "\\") continue;
    if (token.text == "#" && directive == kNoDirective) {
      directive = size() + 1;
      for (last_line = token.line;
           last_line + 1 < lines.size() && trim(lines[last_line].text).ends_with('\\');)
        ++last_line;
    }
    Token& added =
        tokens_.emplace_back(Token{token.text, starts[token.line] + token.offset, directive});
    const size_t closer =
        token.text.size() == 1 ? std::string_view(")]}").find(token.text[0]) : std::string::npos;
    if (closer != std::string::npos && !open.empty() &&
        tokens_[open.back()].text[0] == "([{"[closer]) {
      added.partner = open.back();
      tokens_[open.back()].partner = size() - 1;
      open.pop_back();
    }
    if (!open.empty()) added.enclosing = open.back();
    if (contains({"(", "[", "{"}, token.text)) open.push_back(size() - 1);
  }
}

size_t CText::angle_partner(size_t index) const {
  const bool is_forward = (*this)[index] == "<";
  int depth = 0;
  for (size_t at = index; at < size(); is_forward ? ++at : --at) {
    const std::string& text = tokens_[at].text;
    depth += text == tokens_[index].text ? 1 : text == (is_forward ? ">" : "<") ? -1 : 0;
    if (depth == 0) return at;
    if (text == (is_forward ? "(" : ")") || text == (is_forward ? "[" : "]")) {
      at = partner(at);
      if (at == size()) break;
    } else if (contains({";", "{", "}", "(", ")", "[", "]"}, text)) {
      break;
    }
  }
  return size();
}

std::vector<TextSpan> CText::arguments(size_t open, bool has_templates) const {
  const size_t close = (*this)[open] == "<" ? angle_partner(open) : partner(open);
  std::vector<TextSpan> all;
  if (close == size() || between(open, close).size() == 0) return all;
  size_t before = open;
  for (size_t at = open + 1; at < close; ++at) {
    if (tokens_[at].text == ",") all.push_back({std::exchange(before, at), at});
    if (partner(at) < close) at = std::max(at, partner(at));
    if (has_templates && tokens_[at].text == "<" && angle_partner(at) < close)
      at = angle_partner(at);
  }
  all.push_back({before, close});
  return all;
}

TextSpan CText::between(size_t before, size_t after) const {
  TextSpan inner{span(before, before).end, tokens_[after].offset};
  const auto is_blank = [&](size_t at) { return is_space(text_[at]) || text_[at] == '\\'; };
  while (inner.size() > 0 && is_blank(inner.begin)) ++inner.begin;
  while (inner.size() > 0 && is_blank(inner.end - 1)) --inner.end;
  return inner;
}

bool CText::is_name(size_t index) const {
  return is_identifier((*this)[index]) &&
         !contains({"return", "else", "do", "case", "if", "while", "for", "switch", "throw", "not",
                    "and", "or", "xor", "delete", "co_return", "co_yield"},
                   (*this)[index]);
}

size_t CText::start_of_postfix(size_t last) const {
  for (size_t at = last; at < size();) {
    const std::string& text = tokens_[at].text;
    if (text == ")" || text == "]" || text == ">") {
      at = text == ">" ? angle_partner(at) : partner(at);
      const std::string& before = (*this)[at - 1];
      // A macro's body may start with a bracket, and a cast or an `if` may come before one.
      const bool goes_on =
          are_in_one_part(at, at - 1) && at - 2 != directive_start(last) &&
          (is_name(at - 1) || before == "]" || (before == ")" && text == "]") ||
           (before == ">" && is_name(angle_partner(at - 1) - 1) && touches_next(at - 1)));
      if (!goes_on) return text == ")" ? at : size();
      --at;
    } else if (!is_name(at)) {
      break;
    } else if (!contains({".", "->", "::"}, (*this)[at - 1])) {
      return at;
    } else if ((*this)[at - 1] == "::" && !is_name(at - 2) && (*this)[at - 2] != ">") {
      return at - 1;
    } else {
      at -= 2;
    }
  }
  return size();
}

}  // namespace fenceline
