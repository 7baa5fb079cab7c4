#include "checker/cat/cat_tokens.h"

#include <algorithm>

#include "base/text.h"

namespace fenceline::model {
namespace {

// Unlike in a .litmus file, every (* opens one.
size_t cat_comment_length(std::string_view rest, Position where) {
  if (rest.starts_with("//") || rest.starts_with('#'))
    return std::min(rest.find('\n'), rest.size());
  if (!rest.starts_with("(*")) return 0;
  int depth = 0;
  for (size_t i = 0; i + 1 < rest.size(); ++i) {
    const std::string_view pair = rest.substr(i, 2);
    if (pair != "(*" && pair != "*)") continue;
    depth += pair == "(*" ? 1 : -1;
    ++i;
    if (depth == 0) return i + 1;
  }
  throw Error(where, "this comment never ends; add *)");
}

size_t token_length(std::string_view rest, Position where) {
  if (is_word(rest[0]) || (rest[0] == '\'' && rest.size() > 1 && is_letter(rest[1]))) {
    size_t end = 1;
    while (end < rest.size() && !rest.substr(end).starts_with("->") &&
           (is_word(rest[end]) || rest[end] == '-' || rest[end] == '.'))
      ++end;
    return end < rest.size() && rest[end] == '\'' && rest[0] != '\'' ? end + 1 : end;
  }
  if (rest[0] == '\'') throw Error(where, "a tag needs a name, as in 'once");
  if (rest[0] == '"') {
    const size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) throw Error(where, "this string never ends; add \"");
    return close + 1;
  }
  if (rest.starts_with("^-1")) return 3;
  for (const char* pair : {"++", "||", "&&", "->", "^+", "^*"}) {
    if (rest.starts_with(pair)) return 2;
  }
  return std::find_if_not(rest.begin() + 1, rest.end(), is_continuation) - rest.begin();
}

}  // namespace

std::vector<Token> cat_tokens(const std::string& text) {
  const SourceText source(text);
  std::vector<Token> tokens;
  for (size_t at = 0; at < text.size();) {
    const std::string_view rest = std::string_view(text).substr(at);
    size_t length = is_space(rest[0]) ? 1 : cat_comment_length(rest, source.where(at));
    if (length == 0) {
      length = token_length(rest, source.where(at));
      tokens.push_back({is_word(rest[0]) ? Token::Kind::kName : Token::Kind::kSymbol,
                        std::string(rest.substr(0, length)), source.where(at)});
    }
    at += length;
  }
  tokens.push_back({.where = source.where(text.size())});
  return tokens;
}

}  // namespace fenceline::model
