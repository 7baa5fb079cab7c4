#include "frontend/c/directives.h"

#include <algorithm>
#include <set>

namespace fenceline {
namespace {

class Directives {
 public:
  Directives(Macros& macros, const ConstantReader& constant, Test& test)
      : macros_(macros), constant_(constant), test_(test) {}

  [[nodiscard]] bool is_skipping() const { return !open_.empty() && !open_.back().is_taken; }

  // False if the word is no directive, and so starts a comment.
  bool obey(const std::string& word, const SourceText& rest, Position where) {
    if (contains({"#if", "#ifdef", "#ifndef"}, word)) {
      open_.push_back({where, is_skipping()});
      choose(word, rest);
    } else if (contains({"#elif", "#else", "#endif"}, word)) {
      if (open_.empty()) throw Error(where, word + " follows no #if");
      word == "#endif" ? open_.pop_back() : choose(word, rest);
    } else if (word != "#define" && word != "#undef") {
      return false;
    } else if (!is_skipping()) {
      word == "#define" ? define(rest) : undefine(rest);
    }
    return true;
  }

  void finish() const {
    if (!open_.empty()) throw Error(open_.back().where, "this #if has no #endif");
  }

 private:
  struct Conditional {
    Position where;
    bool is_decided = false;  // so no later branch is taken
    bool is_taken = false;
  };

  void refuse_change(const Token& name) const {
    if (defined_.contains(name.text))
      throw Error(name.where, name.text + " is defined already, and holds for the whole file");
  }

  void define(const SourceText& rest) {
    const Token name = macros_.define(without_strings(rest));
    refuse_change(name);
    defined_.insert(name.text);
  }

  void undefine(const SourceText& rest) {
    const Token name = Tokens(rest).expect_name("a macro's name");
    refuse_change(name);
    macros_.undefine(name.text);
    undefined_.insert(name.text);
  }

  void choose(const std::string& word, const SourceText& rest) {
    Conditional& last = open_.back();
    last.is_taken = !last.is_decided && (word == "#else" || holds(word, rest));
    last.is_decided = last.is_decided || last.is_taken;
  }

  bool is_defined(const Token& name) {
    const bool found = macros_.has(name.text);
    if (!found && name.text.starts_with("CONFIG_") && undefined_.insert(name.text).second)
      test_.warn(name.where, name.text + " is taken to be off; #define or #undef it to say so");
    return found;
  }

  static Token truth(bool value, Position where) {
    return {Token::Kind::kNumber, value ? "1" : "0", where, value ? 1U : 0U, true};
  }

  bool holds(const std::string& word, const SourceText& rest) {
    Tokens line(rest);
    if (word.ends_with("def"))
      return is_defined(line.expect_name("a macro's name")) == (word == "#ifdef");
    std::vector<Token> all;
    while (!line.at_end()) {
      all.push_back(line.next());
      if (all.back().text != "defined" && all.back().text != "IS_ENABLED") continue;
      const bool has_brackets = line.accept("(");
      all.back() = truth(is_defined(line.expect_name("a macro's name")), all.back().where);
      if (has_brackets) line.expect(")");
    }
    all = macros_.expand(all);
    for (Token& each : all) {
      if (!each.is_name()) continue;
      is_defined(each);
      each = truth(false, each.where);
    }
    Tokens expression(std::move(all), line.peek().where);
    const int64_t value = constant_(expression);
    expression.expect_end("the end of the line");
    return value != 0;
  }

  Macros& macros_;
  const ConstantReader& constant_;
  Test& test_;
  std::vector<Conditional> open_;
  std::set<std::string> defined_, undefined_;
};

// Blanks the backslashes that carry the line on.
size_t end_of_directive(SourceText& text, size_t at) {
  for (;;) {
    at = std::min(text.text().find('\n', at + 1), text.size());
    const size_t last = text.text().find_last_not_of(" \t", at - 1);
    if (text.text()[last] != '\\') return at;
    text.blank(last, last + 1);
  }
}

}  // namespace

void take_directives(SourceText& text, Macros& macros, const ConstantReader& constant, Test& test) {
  Directives directives(macros, constant, test);
  const std::string& all = text.text();
  size_t done = 0;
  for (size_t at = 0; (at = all.find('#', at)) != std::string::npos; ++at) {
    const size_t before = at == 0 ? std::string::npos : all.find_last_not_of(" \t", at - 1);
    if (before != std::string::npos && all[before] != '\n') continue;
    size_t after = at + 1;
    while (after < all.size() && is_word(all[after])) ++after;
    const size_t end = end_of_directive(text, at);
    const size_t first = directives.is_skipping() ? done : at;
    if (!directives.obey(all.substr(at, after - at), text.slice(after, end), text.where(at)))
      continue;
    text.blank(first, end);
    done = end;
  }
  directives.finish();
}

}  // namespace fenceline
