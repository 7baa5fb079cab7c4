// The tokens of statements, conditions and initial values, and a cursor over them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/text/source_text.h"

namespace fenceline {

struct Token {
  enum class Kind { kName, kNumber, kSymbol, kNewline, kEnd };

  Kind kind = Kind::kEnd;
  std::string text{};
  Position where{};
  uint64_t number = 0;
  bool is_decimal = false;
  bool follows_fold = false;  // it starts a line in the file, though YAML joined that to the last
  bool is_macro = false;      // a macro or a primitive made it, and it has the place of their use
  bool is_inner = false;      // and it is not the first that they made

  [[nodiscard]] bool is_name() const { return kind == Kind::kName; }
  [[nodiscard]] bool is_number() const { return kind == Kind::kNumber; }
  // For messages: "'x'" or "the end of the line".
  [[nodiscard]] std::string describe() const;
};

class Tokens {
 public:
  // Line breaks inside round or square brackets never count.
  enum class Lines { kIgnored, kEndStatements };

  explicit Tokens(const SourceText& source, Lines lines = Lines::kIgnored);
  Tokens(std::vector<Token> tokens, Position end);

  // Those that have not been taken.
  [[nodiscard]] std::vector<Token> rest() const;
  // From the opening bracket that comes next to its partner, both included.
  std::vector<Token> take_bracketed();
  // Each goes on where the other was, at its own depth of nesting.
  void swap_text(Tokens& other);

  [[nodiscard]] const Token& peek(size_t ahead = 0) const;
  const Token& next();
  [[nodiscard]] bool at_end() const { return peek().kind == Token::Kind::kEnd; }

  // `text` is a symbol, or a keyword, which matches in any letter case.
  [[nodiscard]] bool at(std::string_view text, size_t ahead = 0) const;
  bool accept(std::string_view text);
  void expect(std::string_view text);
  const Token& expect_name(const std::string& what);
  void expect_end(const std::string& what) const;
  void skip_newlines();

  // Throws "expected WHAT, not ..." at the next token.
  [[noreturn]] void fail(const std::string& what) const;

  // Held while parsing something nested, so that recursion stays within limits::kNesting.
  class Nested {
   public:
    explicit Nested(Tokens& tokens);
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { tokens_.depth_ = outer_; }
    // For each further link of a chain, which makes the tree deeper without recursing.
    void deepen();

   private:
    Tokens& tokens_;
    int outer_;
  };

 private:
  std::vector<Token> tokens_;
  size_t position_ = 0;
  int depth_ = 0;
};

}  // namespace fenceline
