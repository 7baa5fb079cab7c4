// The expressions of grammar.h.
#include <fmt/format.h>

#include <map>

#include "frontend/c/grammar.h"
#include "frontend/c/typing.h"

namespace fenceline {
namespace {

// Zero for what is not a binary operator.
int precedence(const Token& token) {
  static const std::map<std::string, int> levels = {
      {"||", 1}, {"\\/", 1}, {"&&", 2}, {"/\\", 2}, {"|", 3},  {"^", 4},  {"&", 5},
      {"==", 6}, {"!=", 6},  {"<", 7},  {"<=", 7},  {">", 7},  {">=", 7}, {"<<", 8},
      {">>", 8}, {"+", 9},   {"-", 9},  {"*", 10},  {"/", 10}, {"%", 10}};
  const auto found = levels.find(token.text);
  return found == levels.end() ? 0 : found->second;
}

bool is_compound_assignment(const Token& token) {
  return token.kind == Token::Kind::kSymbol && token.text.size() > 1 && token.text.ends_with('=') &&
         precedence(token) == 0;
}

// A compound assignment names its target twice, which must not repeat an access.
void require_repeatable(const Expr& target) {
  for (const Expr& part : target.operands) {
    if (has_effects(part)) {
      throw Error(part.where, "this address would be computed twice; put it in a register first");
    }
  }
}

// The first type that C would try which holds the number.
Type literal_type(const Token& token) {
  const std::string text = lower_case(token.text);
  const bool is_unsigned = text.find('u') != std::string::npos;
  for (const Type type : {kInt, Type{4, false}, Type{}}) {
    const bool is_ruled_out = (type.bytes == 4 && text.find('l') != std::string::npos) ||
                              (type.is_signed ? is_unsigned : token.is_decimal && !is_unsigned);
    if (!is_ruled_out && token.number >> (8 * type.bytes - (type.is_signed ? 1 : 0)) == 0)
      return type;
  }
  return {8, false};
}

}  // namespace

Expr Grammar::expression() {
  Tokens::Nested nested(tokens_);
  Expr left = argument();
  for (; tokens_.accept(","); nested.deepen())
    left = make_binary(Op::kComma, std::move(left), argument());
  return left;
}

Expr Grammar::argument() {
  Expr left = choice();
  const Token& op = tokens_.peek();
  if (op.text != "=" && !is_compound_assignment(op)) return left;
  const Tokens::Nested nested(tokens_);
  tokens_.next();
  Expr value = argument();
  if (op.text != "=") {
    require_repeatable(left);
    value = make_binary(op_named(op.text.substr(0, op.text.size() - 1)), left, std::move(value));
  }
  return assign(std::move(left), std::move(value));
}

Expr Grammar::choice() {
  Expr test = binary(1);
  if (!tokens_.accept("?")) return test;
  const Tokens::Nested nested(tokens_);
  Expr yes = expression();
  tokens_.expect(":");
  return make_choice(std::move(test), std::move(yes), choice());
}

Expr Grammar::binary(int lowest) {
  Expr left = unary();
  if (precedence(tokens_.peek()) < lowest) return left;
  for (Tokens::Nested nested(tokens_); precedence(tokens_.peek()) >= lowest; nested.deepen()) {
    const Token& op = tokens_.next();
    const int level = precedence(op);
    tokens_.skip_newlines();
    left =
        make_binary(level > 2 ? op_named(op.text) : (level == 1 ? Op::kLogicalOr : Op::kLogicalAnd),
                    std::move(left), binary(level + 1));
  }
  return left;
}

Expr Grammar::number(bool negated) {
  const Token& token = tokens_.next();
  const Type type = literal_type(token);
  const bool is_least = negated && token.number == uint64_t{1} << 63U;
  const bool is_too_large = token.is_decimal && type == Type{8, false} && !is_least &&
                            lower_case(token.text).find('u') == std::string::npos;
  if (is_too_large) {
    throw Error(token.where, token.text +
                                 " is out of range; values are signed 64-bit, so write "
                                 "a bit pattern in hexadecimal");
  }
  if (token.is_decimal && token.text[0] == '0' && token.number > 7) {
    throw Error(token.where, "C would read " + token.text + " as octal; drop the leading zero");
  }
  const auto value = static_cast<int64_t>(negated ? -token.number : token.number);
  if (syntax_ == Syntax::kYaml || (is_least && is_number(token.text)))
    return make_number(value, token.where, kInt.wrap(value) == value ? kInt : Type{});
  return make_number(type.wrap(value), token.where, type);
}

std::optional<Expr> Grammar::named_constant(const Token& name) {
  const std::string word = lower_case(name.text);
  if (contains({"true", "false", "null", "nullptr"}, word))
    return make_number(word == "true" ? 1 : 0, name.where, kInt);
  const bool is_most = name.text.ends_with("_MAX");
  if (name.text != upper_case(word) || (!is_most && !name.text.ends_with("_MIN")))
    return std::nullopt;
  const std::optional<Type> type =
      type_named(replace_all(word.substr(0, word.size() - 4), "shrt", "short"));
  if (!type) return std::nullopt;
  const uint64_t least = type->is_signed ? uint64_t{1} << (8 * type->bytes - 1) : 0;
  return make_number(type->wrap(static_cast<int64_t>(is_most ? least - 1 : least)), name.where,
                     type->bytes < 4 ? kInt : *type);
}

Expr Grammar::temporary(Position where) {
  const std::string name = fmt::format("_t{}", temporaries_++);
  most_temporaries_ = std::max(most_temporaries_, temporaries_);
  thread_.registers.insert({name, {.where = where, .is_temporary = true}});
  return make_register(name, where);
}

bool Grammar::at_type(size_t ahead) const {
  const Token& token = tokens_.peek(ahead);
  return starts_type(token) && !thread_.registers.contains(token.text) &&
         local(token.text) == nullptr;
}

Expr Grammar::step(const Expr& target, const Token& op, bool gives_old_value) {
  require_repeatable(target);
  const Expr change = make_number(op.text == "++" ? 1 : -1, op.where, kInt);
  if (!gives_old_value) return assign(target, make_binary(Op::kAdd, target, change));
  const Expr old = temporary(op.where);
  Expr kept = make_assign(old.name(), target, target.where);
  Expr sum = make_binary(Op::kAdd, target.is<expr::Register>() ? target : old, change);
  return make_binary(Op::kComma,
                     make_binary(Op::kComma, std::move(kept), assign(target, std::move(sum))), old);
}

Expr Grammar::unary() {
  const Tokens::Nested nested(tokens_);
  const Token& token = tokens_.peek();
  if (tokens_.accept("+")) return unary();
  if (tokens_.at("(") && at_type(1)) {
    tokens_.next();
    const std::optional<CType> to = type();
    if (!to) tokens_.fail("a type");
    tokens_.expect(")");
    return make_cast(unary(), *to, declarations_);
  }
  if (token.is_number()) return number(false);
  if (tokens_.accept("-") || tokens_.accept("!") || tokens_.accept("~")) {
    if (token.text == "-" && tokens_.peek().is_number()) return number(true);
    using enum expr::Unary;
    return make_unary(token.text == "-" ? kNegate : (token.text == "!" ? kNot : kComplement),
                      unary(), token.where);
  }
  if (tokens_.accept("++") || tokens_.accept("--")) return step(unary(), token, false);
  Expr value;
  if (tokens_.accept("(")) {
    value = tokens_.at("{") && syntax_ == Syntax::kHerd ? statement_expression() : expression();
    tokens_.expect(")");
    value = postfix(std::move(value));
  } else if (token.is_name() || tokens_.at("&") || tokens_.at("*")) {
    value = operand();
  } else {
    tokens_.fail("a value");
  }
  const bool steps = tokens_.at("++") || tokens_.at("--");
  if (!steps || (tokens_.peek().follows_fold && tokens_.peek(1).is_name())) return value;
  return step(value, tokens_.next(), true);
}

Expr Grammar::subscript(Expr address) {
  if (!tokens_.accept("[")) return address;
  Expr element = make_element(std::move(address), expression());
  tokens_.expect("]");
  return element;
}

}  // namespace fenceline
