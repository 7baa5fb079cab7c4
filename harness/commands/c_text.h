// C or C++ text as tokens, with just enough grammar to find calls and their arguments.
#pragma once

#include <string>
#include <vector>

#include "base/text.h"

namespace fenceline {

// Of characters, or of tokens.
struct TextSpan {
  size_t begin = 0, end = 0;

  [[nodiscard]] size_t size() const { return end - begin; }
  bool operator==(const TextSpan&) const = default;
};

class CText {
 public:
  explicit CText(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] size_t size() const { return tokens_.size(); }
  // Empty before the first and after the last.
  const std::string& operator[](size_t index) const {
    return index < size() ? tokens_[index].text : none_;
  }
  // The characters of those tokens.
  [[nodiscard]] TextSpan span(size_t first, size_t last) const {
    return {tokens_[first].offset, tokens_[last].offset + tokens_[last].text.size()};
  }
  [[nodiscard]] std::string text_of(TextSpan span) const {
    return text_.substr(span.begin, span.size());
  }
  // Whether nothing is between the token and the next, as in ==.
  [[nodiscard]] bool touches_next(size_t index) const {
    return index + 1 < size() && span(index, index).end == tokens_[index + 1].offset;
  }
  // "define", "if" and so on if the token is in a directive; and the index of that word.
  [[nodiscard]] const std::string& directive(size_t index) const {
    return (*this)[tokens_[index].directive];
  }
  [[nodiscard]] size_t directive_start(size_t index) const { return tokens_[index].directive; }
  // Whether both are in the same directive, or in none.
  [[nodiscard]] bool are_in_one_part(size_t a, size_t b) const {
    return a < size() && b < size() && tokens_[a].directive == tokens_[b].directive;
  }

  // The bracket that pairs with (, [, { or their closers; size() if none does.
  [[nodiscard]] size_t partner(size_t index) const {
    return index < size() ? std::min(tokens_[index].partner, size()) : size();
  }
  // The same for < and >, if they look like a template's.
  [[nodiscard]] size_t angle_partner(size_t index) const;
  // The innermost bracket that is open at the token; size() if none is.
  [[nodiscard]] size_t enclosing(size_t index) const {
    return std::min(tokens_[index].enclosing, size());
  }
  // The commas and brackets around each argument, in a call or a template's list that opens there.
  [[nodiscard]] std::vector<TextSpan> arguments(size_t open, bool has_templates = false) const;
  // What is between two tokens, without the white space around it.
  [[nodiscard]] TextSpan between(size_t before, size_t after) const;
  // The first token of an expression such as a::b->c[i].d() that ends there; size() if it is none.
  [[nodiscard]] size_t start_of_postfix(size_t last) const;
  // Whether it is a name, but no word such as `return` that an expression may follow.
  [[nodiscard]] bool is_name(size_t index) const;

 private:
  static constexpr size_t kNoDirective = SIZE_MAX / 2;  // not near any index, even one that wraps

  struct Token {
    std::string text;
    size_t offset = 0;
    size_t directive = kNoDirective;  // the token after its #
    size_t partner = SIZE_MAX;
    size_t enclosing = SIZE_MAX;
  };

  std::string text_;
  std::vector<Token> tokens_;
  std::string none_;
};

}  // namespace fenceline
