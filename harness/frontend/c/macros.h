// C's #define, without # and ##.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/text.h"
#include "frontend/text/tokens.h"

namespace fenceline {

class Macros {
 public:
  // Blanks each #define in the text, which has no comments. Returns where any #if or #undef is.
  std::vector<Position> take_definitions(SourceText& text);
  // Drops those that the tokens define as functions.
  void yield_to_functions(const std::vector<Token>& tokens);
  // What a macro puts in has the place where it was used.
  [[nodiscard]] std::vector<Token> expand(const std::vector<Token>& tokens) const;
  [[nodiscard]] Strings names() const;

 private:
  struct Macro {
    std::optional<Strings> parameters;  // the last is __VA_ARGS__ if it takes any more
    std::vector<Token> body;
  };
  // Those being expanded, which do not expand again; and how many tokens have been made.
  struct Expansion {
    Strings open;
    size_t tokens = 0;
  };

  void define(const SourceText& line);
  std::vector<Token> expand(const std::vector<Token>& tokens, Expansion& expansion) const;
  std::vector<Token> substituted(const Token& name, Tokens& after, Expansion& expansion) const;

  // Shared, since each test starts with a copy of the shipped ones.
  std::map<std::string, std::shared_ptr<const Macro>> macros_;
};

// No thread has a use for a string, so each is dropped.
SourceText without_strings(SourceText text);

}  // namespace fenceline
