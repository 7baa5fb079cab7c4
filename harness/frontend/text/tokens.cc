#include "frontend/text/tokens.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/limits.h"
#include "base/text.h"

namespace fenceline {
namespace {

// Longest first.
constexpr std::array<std::string_view, 49> kSymbols = {
    "<<=", ">>=", "/\\", "\\/", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "+=",
    "-=",  "*=",  "/=",  "%=",  "&=", "|=", "^=", "++", "--", "=>", "<>", "->", ".",
    "(",   ")",   "[",   "]",   "{",  "}",  ",",  ";",  ":",  "?",  "=",  "+",  "-",
    "*",   "/",   "%",   "&",   "|",  "^",  "~",  "!",  "<",  ">"};

constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kTypography = {{
    {"∧", "/\\"},
    {"∨", "\\/"},
    {"¬", "!"},
    {"∼", "~"},
    {"≠", "!="},
    {"≤", "<="},
    {"≥", ">="},
    {"⇒", "=>"},
    {"∗", "*"},
    {"×", "*"},
}};

void read_number(Token& token) {
  std::string digits = lower_case(replace_all(token.text, "_", ""));
  while (digits.ends_with('u') || digits.ends_with('l')) digits.pop_back();
  int base = 10;
  if (digits.starts_with("0x")) base = 16;
  if (digits.starts_with("0b")) base = 2;
  token.is_decimal = base == 10;
  const char* end = digits.data() + digits.size();
  const auto [stop, problem] =
      std::from_chars(digits.data() + (token.is_decimal ? 0 : 2), end, token.number, base);
  if (problem == std::errc::result_out_of_range) {
    throw Error(token.where, token.text + " is out of range; a value has at most 64 bits");
  }
  if (problem != std::errc() || stop != end) {
    throw Error(token.where, "'" + token.text + "' is not a number; write it like 42 or 0x2a");
  }
}

// Returns how many bytes the symbol takes.
size_t read_symbol(std::string_view rest, Token& token) {
  token.kind = Token::Kind::kSymbol;
  for (const std::string_view symbol : kSymbols) {
    if (rest[0] != symbol[0] || !rest.starts_with(symbol)) continue;
    token.text = symbol;
    return symbol.size();
  }
  for (const auto& [printed, symbol] : kTypography) {
    if (!rest.starts_with(printed)) continue;
    token.text = symbol;
    return printed.size();
  }
  if (rest[0] == '$') {
    const std::string name(rest.begin(), std::find_if_not(rest.begin() + 1, rest.end(), is_word));
    throw Error(token.where, name + " has no values; list them under vary:");
  }
  const std::string stray(rest.begin(),
                          std::find_if_not(rest.begin() + 1, rest.end(), is_continuation));
  throw Error(token.where, "'" + stray + "' means nothing here; remove it");
}

// A name may be qualified, as in std::memory_order::acquire, or give lanes, as in V0.4S. Returns
// how many bytes it takes.
size_t read_word(std::string_view rest, Token& token) {
  token.kind = is_digit(rest[0]) ? Token::Kind::kNumber : Token::Kind::kName;
  size_t end = 0;
  while (end < rest.size()) {
    const std::string_view next = rest.substr(end, 3);
    const bool has_point = next.size() > 1 && next[0] == '.' && is_digit(next[1]);
    if (has_point && token.is_number()) {
      throw Error(token.where, "values are whole numbers, with no point; write 42 or 1_000");
    }
    const bool is_qualified =
        next[0] == ':' && token.is_name() && next.starts_with("::") && is_letter(next.back());
    if (!is_word(next[0]) && !has_point && !is_qualified) break;
    end += is_qualified ? 2 : 1;
  }
  token.text = rest.substr(0, end);
  if (token.is_number()) read_number(token);
  remove_prefix(token.text, "std::");
  if (remove_prefix(token.text, "memory_order::")) token.text.insert(0, "memory_order_");
  return end;
}

size_t comment_length(std::string_view rest, Position where) {
  if (rest[0] != '#' && rest[0] != '/') return 0;
  if (rest[0] == '#' || rest.starts_with("//")) return line_length(rest);
  if (!rest.starts_with("/*")) return 0;
  const size_t end = rest.find("*/", 2);
  if (end == std::string_view::npos) throw Error(where, "this comment never ends; add */");
  return end + 2;
}

}  // namespace

std::string Token::describe() const {
  if (kind == Kind::kNewline) return "the end of the line";
  return kind == Kind::kEnd ? "the end of the text" : "'" + text + "'";
}

Tokens::Tokens(const SourceText& source, Lines lines) {
  int brackets = 0;
  bool follows_fold = false;
  for (size_t at = 0; at < source.size();) {
    const std::string_view rest = std::string_view(source.text()).substr(at);
    Token token{.where = source.where(at), .follows_fold = follows_fold};
    if (const size_t length = comment_length(rest, token.where)) {
      at += length;
      continue;
    }
    if (is_space(rest[0])) {
      ++at;
      follows_fold = follows_fold || rest[0] == kFold;
      if (rest[0] != '\n' || lines == Lines::kIgnored || brackets > 0) continue;
      token.kind = Token::Kind::kNewline;
      token.text = "\n";
    } else if (is_word(rest[0])) {
      at += read_word(rest, token);
    } else {
      at += read_symbol(rest, token);
      if (rest[0] == '(' || rest[0] == '[') ++brackets;
      if (rest[0] == ')' || rest[0] == ']') --brackets;
    }
    tokens_.push_back(std::move(token));
    follows_fold = false;
  }
  tokens_.push_back({.where = source.where(source.size())});
}

Tokens::Tokens(std::vector<Token> tokens, Position end) : tokens_(std::move(tokens)) {
  tokens_.push_back({.where = end});
}

std::vector<Token> Tokens::rest() const {
  return {tokens_.begin() + static_cast<long>(position_), tokens_.end() - 1};
}

std::vector<Token> Tokens::take_bracketed() {
  const std::string open = peek().text;
  const std::string close = open == "(" ? ")" : "}";
  std::vector<Token> taken;
  for (int depth = 0; taken.empty() || depth > 0; taken.push_back(next())) {
    if (at_end()) throw Error(taken.at(0).where, "this " + open + " is never closed; add " + close);
    depth += (at(open) ? 1 : 0) - (at(close) ? 1 : 0);
  }
  return taken;
}

void Tokens::swap_text(Tokens& other) {
  tokens_.swap(other.tokens_);
  std::swap(position_, other.position_);
}

const Token& Tokens::peek(size_t ahead) const {
  return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
}

const Token& Tokens::next() {
  const Token& token = peek();
  if (!at_end()) ++position_;
  return token;
}

bool Tokens::at(std::string_view text, size_t ahead) const {
  const Token& token = peek(ahead);
  return token.text == text ||
         (token.is_name() && token.text.size() == text.size() && lower_case(token.text) == text);
}

bool Tokens::accept(std::string_view text) {
  if (!at(text)) return false;
  next();
  return true;
}

void Tokens::expect(std::string_view text) {
  if (!accept(text)) fail("'" + std::string(text) + "'");
}

const Token& Tokens::expect_name(const std::string& what) {
  if (!peek().is_name()) fail(what);
  return next();
}

void Tokens::expect_end(const std::string& what) const {
  if (!at_end()) fail(what);
}

void Tokens::skip_newlines() {
  while (accept("\n")) {
  }
}

void Tokens::fail(const std::string& what) const {
  throw Error(peek().where, "expected " + what + ", not " + peek().describe());
}

Tokens::Nested::Nested(Tokens& tokens) : tokens_(tokens), outer_(tokens.depth_) { deepen(); }

void Tokens::Nested::deepen() {
  if (++tokens_.depth_ > limits::kNesting) {
    throw Error(tokens_.peek().where, "nested more than " + std::to_string(limits::kNesting) +
                                          " deep, which is the limit; break it up");
  }
}

}  // namespace fenceline
