#include "frontend/c/macros.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"

namespace fenceline {
namespace {

constexpr const char* kMoreArguments = "__VA_ARGS__";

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

std::vector<Position> Macros::take_definitions(SourceText& text) {
  std::vector<Position> ignored;
  const std::string& all = text.text();
  for (size_t at = 0; (at = all.find('#', at)) != std::string::npos; ++at) {
    const size_t line = all.rfind('\n', at) + 1;
    if (!trim(all.substr(line, at - line)).empty()) continue;
    const std::string word = words(all.substr(at, 8)).at(0);
    if (contains({"#if", "#ifdef", "#ifndef", "#undef"}, word)) ignored.push_back(text.where(at));
    if (word != "#define") continue;
    size_t end = at;
    for (bool goes_on = true; goes_on;) {
      end = std::min(all.find('\n', end + 1), all.size());
      const size_t last = all.find_last_not_of(" \t", end - 1);
      goes_on = all[last] == '\\';
      if (goes_on) text.blank(last, last + 1);
    }
    define(without_strings(text.slice(at + word.size(), end)));
    text.blank(at, end);
  }
  return ignored;
}

void Macros::define(const SourceText& line) {
  if (const size_t hash = line.text().find('#'); hash != std::string::npos)
    throw Error(line.where(hash), "a macro cannot use # or ## here");
  Tokens tokens(line);
  const Token& name = tokens.expect_name("the macro's name");
  Macro macro;
  const Position next = tokens.peek().where;
  const bool touches =
      next.line == name.where.line && next.column == name.where.column + std::ssize(name.text);
  if (touches && tokens.accept("(")) {
    Strings& parameters = macro.parameters.emplace();
    while (!tokens.accept(")")) {
      if (!parameters.empty()) tokens.expect(",");
      parameters.push_back(tokens.at(".") ? kMoreArguments
                                          : tokens.expect_name("a parameter").text);
      while (parameters.back() == kMoreArguments && tokens.accept(".")) continue;
    }
  }
  macro.body = tokens.rest();
  macros_[name.text] = std::make_shared<const Macro>(std::move(macro));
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

std::vector<Token> Macros::substituted(const Token& name, Tokens& after,
                                       Expansion& expansion) const {
  const Macro& macro = *macros_.at(name.text);
  const Strings parameters = macro.parameters.value_or(Strings{});
  const bool takes_more = contains(parameters, kMoreArguments);
  std::vector<std::vector<Token>> arguments;
  if (macro.parameters)
    arguments = arguments_in(after.take_bracketed(), takes_more ? parameters.size() : SIZE_MAX);
  if (arguments.size() + 1 == parameters.size() && takes_more) arguments.emplace_back();
  if (arguments.size() != parameters.size()) {
    const size_t least = parameters.size() - (takes_more ? 1 : 0);
    throw Error(name.where,
                fmt::format("{} takes {} argument{}", name.text, least, least == 1 ? "" : "s"));
  }
  expansion.open.emplace_back();  // arguments nest too
  if (std::ssize(expansion.open) > limits::kNesting)
    throw Error(name.where, "macros are nested too deeply here; break this up");
  for (std::vector<Token>& argument : arguments) argument = expand(argument, expansion);
  expansion.open.pop_back();

  std::vector<Token> body;
  for (Token token : macro.body) {
    const auto parameter = std::ranges::find(parameters, token.text);
    token.where = name.where;
    token.is_macro = true;
    token.is_inner = name.is_inner || !body.empty();
    const std::vector<Token> own = {token};
    const std::vector<Token>& part =
        parameter == parameters.end() ? own : arguments[parameter - parameters.begin()];
    if ((expansion.tokens += part.size()) > limits::kExpandedTokens)
      throw Error(name.where, "the macros make this test too long");
    body.insert(body.end(), part.begin(), part.end());
  }
  return body;
}

}  // namespace fenceline
