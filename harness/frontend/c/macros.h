// C's macros. Each holds for the whole file.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/text.h"
#include "frontend/text/tokens.h"

namespace fenceline {

class Macros {
 public:
  // `line` is what follows #define. Returns the macro's name.
  Token define(SourceText line);
  void undefine(const std::string& name) { macros_.erase(name); }
  [[nodiscard]] bool has(const std::string& name) const { return macros_.contains(name); }
  // Drops those that the tokens define as functions.
  void yield_to_functions(const std::vector<Token>& tokens);
  // What a macro puts in has the place where it was used.
  [[nodiscard]] std::vector<Token> expand(const std::vector<Token>& tokens) const;
  [[nodiscard]] Strings names() const;

 private:
  struct Macro {
    std::optional<Strings> parameters;
    bool takes_more = false;  // arguments, which all go to the last parameter
    std::vector<Token> body;
    std::set<size_t> pasted;  // the tokens that follow a ##
  };
  // Those being expanded, which do not expand again; and how many tokens have been made.
  struct Expansion {
    Strings open;
    size_t tokens = 0;
  };

  static std::vector<std::vector<Token>> take_arguments(const Macro& macro, const Token& name,
                                                        Tokens& after);
  std::vector<Token> expand(const std::vector<Token>& tokens, Expansion& expansion) const;
  std::vector<Token> substituted(const Token& name, Tokens& after, Expansion& expansion) const;

  // Shared, since each test starts with a copy of the shipped ones.
  std::map<std::string, std::shared_ptr<const Macro>> macros_;
};

// No thread has a use for a string, so each is dropped.
SourceText without_strings(SourceText text);

}  // namespace fenceline
