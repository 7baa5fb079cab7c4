#include "frontend/c/macros.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"

namespace fenceline {
namespace {

// `list` has its brackets. Commas part the first `most`, and stay in the last.
std::vector<std::vector<Token>> arguments_in(const std::vector<Token>& list, size_t most) {
  std::vector<std::vector<Token>> arguments(list.size() > 2 ? 1 : 0);
  int depth = 0;
  for (size_t i = 1; i + 1 < list.size(); ++i) {
    const std::string& text = list[i].text;
    depth += (text == "(" ? 1 : 0) - (text == ")" ? 1 : 0);
    if (text == "," && depth == 0 && arguments.size() < most) {
      arguments.emplace_back();
    } else {
      arguments.back().push_back(list[i]);
    }
  }
  return arguments;
}

// After a comma, GNU C's ## joins nothing, and drops the comma if nothing follows.
void paste(std::vector<Token>& left, const std::vector<Token>& right) {
  Token& last = left.back();
  const bool is_comma = last.text == ",";
  if (right.empty()) {
    if (is_comma) left.pop_back();
    return;
  }
  if (!is_comma) {
    const std::vector<Token> joined =
        Tokens(SourceText(last.text + right[0].text, last.where)).rest();
    if (joined.size() != 1)
      throw Error(last.where, "## cannot join " + last.describe() + " and " + right[0].describe());
    last.kind = joined[0].kind;
    last.text = joined[0].text;
    last.number = joined[0].number;
    last.is_decimal = joined[0].is_decimal;
  }
  left.insert(left.end(), right.begin() + (is_comma ? 0 : 1), right.end());
}

}  // namespace

SourceText without_strings(SourceText text) {
  for (size_t at = 0; (at = text.text().find('"', at)) != std::string::npos; ++at) {
    size_t end = at + 1;
    while (end < text.size() && text.text()[end] != '"' && text.text()[end] != '\n')
      end += text.text()[end] == '\\' ? 2 : 1;
    if (end < text.size() && text.text()[end] == '"') text.blank(at, end + 1);
  }
  return text;
}

Token Macros::define(SourceText line) {
  std::vector<Position> pastes;
  for (size_t at = 0; (at = line.text().find('#', at)) != std::string::npos;) {
    const bool is_paste = line.text()[at + 1] == '#';
    if (is_paste) pastes.push_back(line.where(at));
    // #x makes a string, and so is dropped.
    size_t end = is_paste ? at + 2 : line.text().find_first_not_of(' ', at + 1);
    while (!is_paste && end < line.size() && is_word(line.text()[end])) ++end;
    line.blank(at, std::min(end, line.size()));
  }
  Tokens tokens(line);
  Token name = tokens.expect_name("the macro's name");
  Macro macro;
  const Position next = tokens.peek().where;
  const bool touches =
      next.line == name.where.line && next.column == name.where.column + std::ssize(name.text);
  if (touches && tokens.accept("(")) {
    Strings& parameters = macro.parameters.emplace();
    while (!tokens.accept(")")) {
      if (!parameters.empty()) tokens.expect(",");
      parameters.push_back(tokens.at(".") ? "__VA_ARGS__" : tokens.expect_name("a parameter").text);
      while (tokens.accept(".")) macro.takes_more = true;
    }
  }
  macro.body = tokens.rest();
  for (const Position where : pastes) {
    const size_t before = std::ranges::count_if(macro.body, [&](const Token& each) {
      return std::pair(each.where.line, each.where.column) < std::pair(where.line, where.column);
    });
    if (before == 0 || before == macro.body.size())
      throw Error(where, "## needs something on each side");
    macro.pasted.insert(before);
  }
  macros_[name.text] = std::make_shared<const Macro>(std::move(macro));
  return name;
}

void Macros::yield_to_functions(const std::vector<Token>& tokens) {
  int braces = 0;
  int brackets = 0;
  size_t open = 0;
  for (size_t i = 1; i < tokens.size(); ++i) {
    const std::string& text = tokens[i].text;
    if (text == "(" && brackets++ == 0) open = i;
    if (text == ")") --brackets;
    if (text == "{" && braces == 0 && tokens[i - 1].text == ")" && open > 0)
      macros_.erase(tokens[open - 1].text);
    braces += (text == "{" ? 1 : 0) - (text == "}" ? 1 : 0);
  }
}

Strings Macros::names() const {
  Strings all;
  for (const auto& [name, macro] : macros_) all.push_back(name);
  return all;
}

std::vector<Token> Macros::expand(const std::vector<Token>& tokens) const {
  Expansion expansion;
  return expand(tokens, expansion);
}

std::vector<Token> Macros::expand(const std::vector<Token>& tokens, Expansion& expansion) const {
  const auto is_macro = [&](const Token& token) {
    return token.is_name() && macros_.contains(token.text) && !contains(expansion.open, token.text);
  };
  if (std::ranges::none_of(tokens, is_macro)) return tokens;
  std::vector<Token> all;
  for (Tokens rest(tokens, tokens.back().where); !rest.at_end();) {
    const Token& token = rest.next();
    if (!is_macro(token) || (macros_.at(token.text)->parameters && !rest.at("("))) {
      all.push_back(token);
      continue;
    }
    const std::vector<Token> body = substituted(token, rest, expansion);
    expansion.open.push_back(token.text);
    for (Token& each : expand(body, expansion)) all.push_back(std::move(each));
    expansion.open.pop_back();
  }
  return all;
}

std::vector<std::vector<Token>> Macros::take_arguments(const Macro& macro, const Token& name,
                                                       Tokens& after) {
  if (!macro.parameters) return {};
  const size_t count = macro.parameters->size();
  std::vector<std::vector<Token>> arguments =
      arguments_in(after.take_bracketed(), macro.takes_more ? count : SIZE_MAX);
  if (arguments.size() + 1 == count && macro.takes_more) arguments.emplace_back();
  if (arguments.size() != count) {
    const size_t least = count - (macro.takes_more ? 1 : 0);
    throw Error(name.where,
                fmt::format("{} takes {} argument{}", name.text, least, least == 1 ? "" : "s"));
  }
  return arguments;
}

std::vector<Token> Macros::substituted(const Token& name, Tokens& after,
                                       Expansion& expansion) const {
  const Macro& macro = *macros_.at(name.text);
  const Strings parameters = macro.parameters.value_or(Strings{});
  const std::vector<std::vector<Token>> written = take_arguments(macro, name, after);
  expansion.open.emplace_back();  // arguments nest too
  if (std::ssize(expansion.open) > limits::kNesting)
    throw Error(name.where, "macros are nested too deeply here; break this up");
  std::vector<std::vector<Token>> expanded = written;
  for (std::vector<Token>& argument : expanded) argument = expand(argument, expansion);
  expansion.open.pop_back();

  std::vector<Token> body;
  bool has_left = false;  // for a ## to join to
  for (size_t i = 0; i < macro.body.size(); ++i) {
    Token token = macro.body[i];
    const size_t index = std::ranges::find(parameters, token.text) - parameters.begin();
    token.where = name.where;
    token.is_macro = true;
    token.is_inner = name.is_inner || !body.empty();
    const bool follows_paste = macro.pasted.contains(i);
    const auto& arguments = follows_paste || macro.pasted.contains(i + 1) ? written : expanded;
    const std::vector<Token> part =
        index < parameters.size() ? arguments[index] : std::vector{token};
    if ((expansion.tokens += part.size()) > limits::kExpandedTokens)
      throw Error(name.where, "the macros make this test too long");
    if (follows_paste && has_left) {
      paste(body, part);
    } else {
      body.insert(body.end(), part.begin(), part.end());
      has_left = !part.empty();
    }
  }
  return body;
}

}  // namespace fenceline
