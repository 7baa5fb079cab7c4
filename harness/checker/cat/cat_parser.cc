// The grammar of the cat language.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "checker/cat/cat_tokens.h"
#include "checker/cat/phrase.h"

namespace fenceline::model {
namespace {

bool is_check_word(std::string_view word) {
  return contains({"acyclic", "irreflexive", "empty"}, word);
}

bool is_keyword(std::string_view word) {
  return is_check_word(word) ||
         contains({"let",     "rec",    "and",   "in",        "as",
                   "include", "flag",   "show",  "unshow",    "undefined_unless",
                   "assert",  "with",   "from",  "procedure", "call",
                   "forall",  "do",     "end",   "enum",      "instructions",
                   "default", "match",  "fun",   "if",        "then",
                   "else",    "try",    "begin", "catdep",    "debug",
                   "when",    "subset", "not",   "variant"},
                  word);
}

class CatParser {
 public:
  CatParser(const std::string& text, const std::string& file)
      : tokens_(cat_tokens(text)), file_(std::make_shared<const std::string>(file)) {}

  Phrase run() {
    while (at_name() || at_string()) {  // the title
      if (at_ == 2) fail("let, include or an axiom");
      next();
    }
    accept("catdep");
    Phrase all = block();
    if (peek().kind != Token::Kind::kEnd) fail(kStatements);
    return all;
  }

 private:
  using Kind = Phrase::Kind;
  static constexpr const char* kStatements = "let, include, flag, acyclic, irreflexive or empty";

  [[nodiscard]] const Token& peek(size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }
  const Token& next() {
    const Token& token = peek();
    ++at_;
    return token;
  }
  [[nodiscard]] bool at(std::string_view text) const { return peek().text == text; }
  bool accept(std::string_view text) { return at(text) && (next(), true); }
  [[nodiscard]] bool at_name() const { return peek().is_name() && !is_keyword(peek().text); }
  [[nodiscard]] bool at_string() const { return peek().text.starts_with('"'); }
  [[nodiscard]] bool at_tag() const { return peek().text.starts_with('\''); }
  [[nodiscard]] bool at_simple() const {
    return at_name() || at_tag() || contains({"(", "[", "{", "begin"}, peek().text);
  }

  [[noreturn]] void fail(const std::string& wanted) const {
    throw Error(peek().where, "expected " + wanted + ", not " + peek().describe());
  }
  void expect(const std::string& text) {
    if (!accept(text)) fail("'" + text + "'");
  }
  const std::string& name() {
    if (!at_name()) fail("a name");
    return next().text;
  }
  [[nodiscard]] Phrase start(Kind kind, std::string text = "") const {
    return {kind, peek().where, std::move(text)};
  }

  template <typename Parse>
  Phrase nested(const Parse& parse) {
    if (++depth_ > limits::kNesting)
      throw Error(peek().where, "nested more than 100 deep, which is the limit");
    Phrase phrase = parse();
    --depth_;
    return phrase;
  }

  // a, (a, b) or a, b
  Strings pattern() {
    Strings names;
    const bool has_brackets = accept("(");
    if (has_brackets && accept(")")) return names;
    do {
      names.push_back(name());
    } while (accept(",") || (!has_brackets && at_name()));
    if (has_brackets) expect(")");
    return names;
  }

  Phrase block() {
    return nested([&] {
      Phrase all = start(Kind::kBlock);
      while (peek().kind != Token::Kind::kEnd && !contains({"end", "else", "||"}, peek().text))
        statement(all.parts);
      for (Phrase& each : all.parts) each.file = file_;
      return all;
    });
  }

  Phrase block_to_end() {
    Phrase body = block();
    expect("end");
    return body;
  }

  void statement(std::vector<Phrase>& into) {
    if (skip_decoration()) return;
    if (at("let")) {
      into.push_back(definitions());
      if (accept("when")) into.push_back(check("when"));
      accept("in");
      return;
    }
    Phrase phrase = start(Kind::kBlock);
    if (accept("include")) {
      if (!at_string()) fail("a file's name in quotes");
      phrase = start(Kind::kInclude, peek().text.substr(1, peek().text.size() - 2));
      next();
    } else if (accept("procedure")) {
      phrase.kind = Kind::kProcedure;
      phrase.is_recursive = accept("rec");
      phrase.text = name();
      phrase.names = pattern();
      expect("=");
      phrase.parts.push_back(block_to_end());
    } else if (accept("call")) {
      phrase = {Kind::kCall, phrase.where, name(), {simple()}};
      if (accept("as")) phrase.names = {name()};
    } else if (at("forall") || at("with")) {
      phrase = choice();
    } else if (accept("enum")) {
      phrase = enumeration();
    } else if (accept("if")) {
      phrase = {Kind::kIf, phrase.where, "", {variants(0), block()}};
      phrase.parts.push_back(accept("else") ? block() : Phrase{});
      expect("end");
    } else if (at("match")) {
      phrase = match([&] { return block(); });
    } else {
      phrase =
          check(contains({"flag", "undefined_unless", "assert"}, peek().text) ? next().text : "");
    }
    into.push_back(std::move(phrase));
  }

  // What is for herd's drawings, and for checking its tests' annotations.
  bool skip_decoration() {
    if (accept("instructions") || accept("default")) {
      name();
      expect("[");
      if (!at("]")) expression();
      expect("]");
    } else if (accept("show") || accept("unshow") || accept("debug")) {
      expression();
      if (accept("as")) name();
    } else {
      return false;
    }
    return true;
  }

  Phrase choice() {
    Phrase phrase = start(at("with") ? Kind::kWith : Kind::kForall);
    next();
    phrase.text = name();
    expect(phrase.kind == Kind::kWith ? "from" : "in");
    phrase.parts.push_back(expression());
    if (phrase.kind == Kind::kWith) return phrase;
    expect("do");
    phrase.parts.push_back(block_to_end());
    return phrase;
  }

  Phrase enumeration() {
    Phrase phrase = start(Kind::kEnum);
    phrase.text = name();
    expect("=");
    accept("||");
    do {
      if (!at_tag()) fail("a tag, such as 'once");
      phrase.names.push_back(next().text.substr(1));
    } while (accept("||"));
    return phrase;
  }

  Phrase check(const std::string& role) {
    const bool is_negated = accept("~");
    if (!is_check_word(peek().text)) fail(kStatements);
    Phrase phrase = start(Kind::kCheck, peek().text);
    next();
    phrase.is_negated = is_negated;
    phrase.parts.push_back(expression());
    phrase.names = {
        role, accept("as") ? name() : fmt::format("{} (line {})", phrase.text, phrase.where.line)};
    return phrase;
  }

  Phrase definitions() {
    Phrase let = start(Kind::kLet);
    expect("let");
    let.is_recursive = accept("rec");
    do {
      Phrase& definition = let.parts.emplace_back(start(Kind::kDefinition));
      const bool is_function = at_name() && peek(1).text != "=" && peek(1).text != ",";
      definition.names = is_function ? Strings{name()} : pattern();
      Phrase function = start(Kind::kFunction, is_function ? definition.names[0] : "");
      if (is_function && (at_name() || at("("))) function.names = pattern();
      expect("=");
      function.parts.push_back(expression());
      definition.parts.push_back(std::move(is_function ? function : function.parts[0]));
    } while (accept("and"));
    return let;
  }

  template <typename Body>
  Phrase match(const Body& body) {
    Phrase phrase = start(Kind::kMatch);
    expect("match");
    phrase.parts.push_back(expression());
    expect("with");
    accept("||");
    do {
      Phrase& clause = phrase.parts.emplace_back(start(Kind::kCase));
      if (accept("{")) {
        expect("}");
        clause.text = "{}";
      } else if (at_tag() || (at("_") && peek(1).text == "->")) {
        clause.text = next().text;
      } else {
        clause.names = {name()};
        expect(clause.text = "++");
        clause.names.push_back(name());
      }
      expect("->");
      clause.parts.push_back(body());
    } while (accept("||"));
    expect("end");
    return phrase;
  }

  Phrase variants(size_t level) {
    constexpr std::array kJoiners = {"||", "&&"};
    if (level < kJoiners.size()) {
      Phrase all = start(Kind::kCondition, kJoiners.at(level));
      do {
        all.parts.push_back(variants(level + 1));
      } while (accept(kJoiners.at(level)));
      return all;
    }
    Phrase one = start(Kind::kCondition, "not");
    if (accept("not")) {
      one.parts.push_back(nested([&] { return variants(level); }));
    } else if (accept("(")) {
      one = nested([&] { return variants(0); });
      expect(")");
    } else {
      accept("variant");
      if (!at_string()) fail("a variant's name in quotes");
      one.text = next().text;
    }
    return one;
  }

  Phrase condition() {
    size_t ahead = 0;
    while (peek(ahead).text == "(") ++ahead;
    const std::string& first = peek(ahead).text;
    if (first.starts_with('"') || first == "not" || first == "variant") return variants(0);
    Phrase phrase = start(Kind::kCondition);
    phrase.parts.push_back(expression());
    if (!contains({"=", "subset", "in"}, peek().text)) fail("'=', 'subset' or 'in'");
    phrase.text = next().text;
    phrase.parts.push_back(expression());
    return phrase;
  }

  Phrase expression() {
    Phrase tuple = start(Kind::kTuple);
    do {
      tuple.parts.push_back(infixed(0));
    } while (accept(","));
    return tuple.parts.size() == 1 ? std::move(tuple.parts[0]) : tuple;
  }

  // From the loosest binding to the tightest. A chain of one operator is one phrase.
  Phrase infixed(size_t level) {
    constexpr std::array kOperators = {"|", "++", ";", "\\", "&", "*"};
    if (level == kOperators.size()) return nested([&] { return prefixed(); });
    Phrase first = infixed(level + 1);
    if (!at(kOperators.at(level))) return first;
    Phrase chain = start(Kind::kOperator, kOperators.at(level));
    chain.parts.push_back(std::move(first));
    while (accept(kOperators.at(level))) chain.parts.push_back(infixed(level + 1));
    return chain;
  }

  Phrase prefixed() {
    Phrase phrase = start(Kind::kOperator, "~");
    if (accept("~")) {
      phrase.parts.push_back(nested([&] { return prefixed(); }));
    } else if (at("let")) {
      phrase = definitions();
      expect("in");
      phrase.parts.push_back(expression());
    } else if (accept("fun")) {
      phrase = {Kind::kFunction, phrase.where, "fun", {}, pattern()};
      expect("->");
      phrase.parts.push_back(expression());
    } else if (accept("try")) {
      phrase = {Kind::kTry, phrase.where, "", {expression()}};
      expect("with");
      phrase.parts.push_back(expression());
    } else if (accept("if")) {
      phrase = {Kind::kIf, phrase.where, "", {condition()}};
      for (const char* word : {"then", "else"}) {
        expect(word);
        phrase.parts.push_back(expression());
      }
    } else {
      phrase = at("match") ? match([&] { return expression(); }) : postfixed();
    }
    return phrase;
  }

  // Before an operand, * is the product.
  bool at_star() {
    if (!at("*")) return at("^*");
    ++at_;
    const bool is_product = at_simple() || (at("~") && !is_check_word(peek(1).text));
    --at_;
    return !is_product;
  }

  Phrase postfixed() {
    const bool is_applicable = at_name();
    Phrase phrase = simple();
    for (int count = 0; count < limits::kNesting; ++count) {
      Phrase outer = start(Kind::kApply);
      outer.parts.push_back(std::move(phrase));
      if (is_applicable && at_simple() && outer.parts[0].kind != Kind::kOperator) {
        outer.where = outer.parts[0].where;
        outer.parts.push_back(nested([&] { return simple(); }));
      } else if (const bool is_star = at_star();
                 is_star || contains({"+", "^+", "?", "^-1"}, peek().text)) {
        outer.kind = Kind::kOperator;
        outer.text = is_star ? "^*" : replace_all(peek().text, "^+", "+");
        next();
      } else {
        return std::move(outer.parts[0]);
      }
      phrase = std::move(outer);
    }
    throw Error(peek().where, "nested more than 100 deep, which is the limit");
  }

  Phrase simple() {
    Phrase phrase = start(Kind::kSet);
    if (accept("{")) {
      for (bool first = true; !accept("}"); first = false) {
        if (!first) expect(",");
        phrase.parts.push_back(infixed(0));
      }
    } else if (accept("[")) {
      phrase = {Kind::kOperator, phrase.where, "[", {expression()}};
      expect("]");
    } else if (at("(") || at("begin")) {
      const char* close = next().text == "(" ? ")" : "end";
      phrase = at(close) ? start(Kind::kTuple) : expression();
      expect(close);
    } else if (at_tag()) {
      phrase = {Kind::kTag, phrase.where, next().text.substr(1)};
    } else if (!accept("0")) {
      if (!at_name()) fail("a set or a relation");
      phrase = {Kind::kName, phrase.where, next().text};
    }
    return phrase;
  }

  std::vector<Token> tokens_;
  std::shared_ptr<const std::string> file_;
  size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Phrase parse_cat(const std::string& text, const std::string& file) {
  return CatParser(text, file).run();
}

}  // namespace fenceline::model
