// What file_scope.h reads.
#include <fmt/format.h>

#include <algorithm>

#include "base/installation.h"
#include "base/limits.h"
#include "frontend/c/directives.h"
#include "frontend/common/comments.h"
#include "frontend/litmus/file_scope.h"

namespace fenceline {
namespace {

class ConstantGrammar : public Grammar {
 public:
  ConstantGrammar(Tokens& tokens, Test& test, Thread& thread,
                  const std::map<std::string, int64_t>& enumerators)
      : Grammar(tokens, test, thread, Syntax::kHerd), enumerators_(enumerators) {}

  int64_t value() {
    const Expr expr = argument();
    if (const std::optional<int64_t> number = constant_value(expr)) return *number;
    throw Error(expr.where, "expected a constant, with no cast");
  }

 private:
  Expr operand() override {
    const Token& name = tokens().next();
    if (enumerators_.contains(name.text))
      return make_number(enumerators_.at(name.text), name.where);
    if (const std::optional<Expr> constant = named_constant(name)) return *constant;
    throw Error(name.where, "expected a constant, not " + name.describe());
  }
  Expr assign(Expr target, Expr /*value*/) override { return target; }

  const std::map<std::string, int64_t>& enumerators_;
};

bool is_storage_word(const Token& token) {
  return contains({"static", "inline", "extern", "typedef"}, token.text);
}

// A macro's &(name), as &name.
Value address_value(Tokens& tokens, const Test& test) {
  std::vector<Token> bare;
  while (!tokens.at(",") && !tokens.at(";") && !tokens.at("}") && !tokens.at_end()) {
    if (!tokens.accept("(") && !tokens.accept(")")) bare.push_back(tokens.next());
  }
  Tokens address(std::move(bare), tokens.peek().where);
  Value value = parse_value(address, {}, test, Syntax::kHerd);
  address.expect_end("the end of the address");
  return value;
}

// P0( or void P0(
bool starts_thread(const Tokens& tokens) {
  const size_t at = tokens.at("void") ? 1 : 0;
  const std::string& name = tokens.peek(at).text;
  return tokens.at("(", at + 1) && lower_case(name).starts_with('p') && is_number(name.substr(1));
}

}  // namespace

FileScope FileScope::for_test() {
  static const FileScope primitives = [] {
    const Path file = shipped("configs/kernel-primitives.inc");
    try {
      FileScope scope;
      Test none;
      SourceText text = without_comments(SourceText(read_file(file)), true);
      scope.take_directives(text, none);
      scope.take_definitions(text, none).expect_end("a definition");
      return scope;
    } catch (const Error& error) {
      throw Error(error.in(file));
    }
  }();
  FileScope scope;
  scope.shipped_ = &primitives;
  scope.macros_ = primitives.macros_;
  return scope;
}

void FileScope::take_directives(SourceText& text, Test& test) {
  fenceline::take_directives(
      text, macros_, [&](Tokens& tokens) { return constant(tokens); }, test);
}

Tokens FileScope::take_definitions(const SourceText& body, Test& test) {
  std::vector<Token> all = Tokens(without_strings(body)).rest();
  macros_.yield_to_functions(all);
  all = macros_.expand(all);
  for (size_t i = 1; i < all.size(); ++i) {
    if (all[i].text == "(" && all[i - 1].is_name()) called_.insert(all[i - 1].text);
  }
  const Position end = body.where(body.size());
  Tokens tokens(std::move(all), end);
  std::vector<Token> others;
  for (int depth = 0; !tokens.at_end();) {
    const bool is_between = depth == 0 && (others.empty() || others.back().text == "}");
    if (is_between && !starts_thread(tokens) &&
        (is_storage_word(tokens.peek()) || starts_type(tokens.peek()))) {
      definition(tokens, test, false);
      while (tokens.accept(";")) continue;
      continue;
    }
    depth += (tokens.at("{") ? 1 : 0) - (tokens.at("}") ? 1 : 0);
    others.push_back(tokens.next());
  }
  return {with_enumerators(others), end};
}

bool FileScope::starts_definition(const Tokens& tokens) const {
  const Token& first = tokens.peek();
  const CType* named = named_type(first.text);
  return is_storage_word(first) || first.text == "struct" || first.text == "enum" ||
         (named != nullptr && !named->structure.empty());
}

int64_t FileScope::constant(Tokens& tokens) const {
  Test test;
  Thread thread;
  return ConstantGrammar(tokens, test, thread, enumerators_).value();
}

CType FileScope::defined_type(Tokens& tokens) {
  const Tokens::Nested nested(tokens);
  if (tokens.at("union"))
    throw Error(tokens.peek().where, "there are no unions here; use a struct");
  const bool has_body =
      (tokens.at("struct") || tokens.at("enum")) && (tokens.at("{", 1) || tokens.at("{", 2));
  if (!has_body) {
    if (const std::optional<CType> type = parse_type(tokens)) return *type;
    tokens.fail("a type");
  }
  const Token& keyword = tokens.next();
  const std::string name = tokens.at("{")
                               ? fmt::format("at {}:{}", keyword.where.line, keyword.where.column)
                               : tokens.next().text;
  if (keyword.text == "enum") {
    enum_body(tokens);
    return {kInt};
  }
  struct_body(tokens, name);
  return {.structure = name};
}

void FileScope::enum_body(Tokens& tokens) {
  tokens.expect("{");
  for (uint64_t next = 0; !tokens.accept("}"); ++next) {
    const Token& name = tokens.expect_name("an enumerator");
    if (tokens.accept("=")) next = constant(tokens);
    enumerators_[name.text] = static_cast<int64_t>(next);
    if (!tokens.at("}")) tokens.expect(",");
  }
}

void FileScope::struct_body(Tokens& tokens, const std::string& name) {
  const Position where = tokens.next().where;
  std::vector<Member> members;
  for (int slot = 0; !tokens.accept("}"); tokens.expect(";")) {
    CType base = defined_type(tokens);
    do {
      const Position place = tokens.peek().where;
      Member& member = members.emplace_back(declarator(tokens, base));
      if (tokens.at(":"))
        throw Error(place, "there are no bit-fields here; use a whole integer, or set_bit");
      member.slot = slot;
      slot += static_cast<int>(slots_of(member.type, member.length, place).size());
      base.stars = 0;
    } while (tokens.accept(","));
  }
  if (members.empty()) throw Error(where, "a struct needs a member");
  if (!structs_.emplace(name, std::move(members)).second)
    throw Error(where, "struct " + name + " is defined twice");
}

Member FileScope::declarator(Tokens& tokens, const CType& base) const {
  Member declared{"", base.with_stars(take_stars(tokens))};
  if (tokens.at("(") && tokens.at("*", 1))
    throw Error(tokens.peek().where, "there are no pointers to functions here; call it by name");
  declared.name = tokens.expect_name("a name").text;
  if (!tokens.accept("[")) return declared;
  const Position where = tokens.peek().where;
  const int64_t length = constant(tokens);
  if (length < 1 || length > static_cast<int64_t>(limits::kArrayLength))
    throw Error(where, fmt::format("an array has 1 to {} elements", limits::kArrayLength));
  declared.length = static_cast<int>(length);
  tokens.expect("]");
  return declared;
}

void FileScope::function_definition(Tokens& tokens, const Member& head, Position where) {
  Function function{.name = head.name, .result = head.type, .is_primitive = shipped_ == nullptr};
  tokens.expect("(");
  if (tokens.at("void") && tokens.at(")", 1)) tokens.next();
  while (!tokens.accept(")")) {
    if (!function.parameters.empty()) tokens.expect(",");
    const Member parameter = declarator(tokens, defined_type(tokens));
    if (parameter.type.is_struct()) throw Error(where, "pass a pointer, and not a whole struct");
    function.parameters.emplace_back(parameter.name, parameter.type);
  }
  if (tokens.at(";")) return;
  if (!tokens.at("{")) tokens.fail("the function's body");
  function.body = with_enumerators(tokens.take_bracketed());
  if (!functions_.emplace(head.name, std::move(function)).second)
    throw Error(where, head.name + " is defined twice");
}

// Of `part` of the location: a value, or braces with values in order, by .member or by [index].
void FileScope::initialiser(Tokens& tokens, Test& test, const Token& name,
                            const Member& part) const {
  const Tokens::Nested nested(tokens);
  if (part.length == 0 && !part.type.is_struct()) {
    // As in ATOMIC_INIT(1) and __MUTEX_INITIALIZER(name).
    const std::string& word = tokens.peek().text;
    if (word.starts_with("__") && tokens.at("(", 1)) {
      tokens.next();
      tokens.take_bracketed();
      return;
    }
    if (word.ends_with("_INIT")) tokens.next();
    const bool is_address =
        tokens.at("&") || (tokens.peek().is_name() && test.find_location(word) != nullptr);
    const Value value =
        is_address ? address_value(tokens, test) : Value{part.type.stored().wrap(constant(tokens))};
    Location& location = test.declare(name.text, name.where);
    if (value.is_address()) location.type = {};
    location.initial.at(part.slot) = value;
    return;
  }
  std::vector<Member> inner =
      part.length == 0 ? members_of(part.type, name.where) : std::vector<Member>{};
  const auto size = static_cast<int>(slots_of(part.type, 0, name.where).size());
  for (int i = 0; i < part.length; ++i) inner.push_back({"", part.type, 0, i * size});
  tokens.expect("{");
  for (size_t next = 0; !tokens.accept("}"); ++next) {
    if (part.length == 0 && tokens.accept(".")) {
      const std::string& wanted = member(part.type, tokens.expect_name("a member's name")).name;
      next = std::ranges::find(inner, wanted, &Member::name) - inner.begin();
      tokens.expect("=");
    } else if (part.length > 0 && tokens.accept("[")) {
      next = constant(tokens);
      tokens.expect("]");
      tokens.expect("=");
    }
    if (next >= inner.size()) throw Error(tokens.peek().where, "there is no room for this value");
    Member each = inner[next];
    each.slot += part.slot;
    initialiser(tokens, test, name, each);
    if (!tokens.at("}")) tokens.expect(",");
  }
}

void FileScope::definition(Tokens& tokens, Test& test, bool is_in_init) {
  bool is_typedef = false;
  while (is_storage_word(tokens.peek())) is_typedef = tokens.next().text == "typedef" || is_typedef;
  CType base = defined_type(tokens);
  for (bool is_first = true; !tokens.at(";") && !tokens.at_end();
       is_first = false, base.stars = 0) {
    if (!is_first && !tokens.accept(",")) tokens.fail("';'");
    const Position where = tokens.peek().where;
    const Member declared = declarator(tokens, base);
    if (tokens.at("(")) return function_definition(tokens, declared, where);
    if (is_typedef) {
      if (declared.length > 0) throw Error(where, "a typedef cannot name an array here");
      typedefs_[declared.name] = declared.type;
      continue;
    }
    variables_[declared.name] = {declared.type, declared.length > 0, is_in_init};
    Location& location = test.declare(declared.name, where);
    location.is_initialised = true;
    location.type = declared.type.stored();
    location.is_array = declared.length > 0;
    location.initial.resize(std::max(declared.length, 1));
    if (declared.type.is_struct()) lay_out(location, declared.type, declared.length, where);
    if (tokens.accept("="))
      initialiser(tokens, test, {.text = declared.name, .where = where}, declared);
  }
}

}  // namespace fenceline
