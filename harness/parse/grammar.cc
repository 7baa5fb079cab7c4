#include "parse/grammar.h"

#include <limits>
#include <map>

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

// As a statement, r++ need not work out the old value.
Statement for_effect(Expr expr) {
  const bool is_step = expr.kind == Expr::Kind::kBinary && expr.name == "-" &&
                       expr.operands[0].kind == Expr::Kind::kAssign &&
                       expr.operands[1].kind == Expr::Kind::kNumber;
  return {Statement::Kind::kExpression, std::move(is_step ? expr.operands[0] : expr)};
}

}  // namespace

Block Grammar::statements() {
  Block block;
  while (!tokens_.at_end() && !tokens_.at("}")) statement(block);
  return block;
}

void Grammar::statement(Block& block) {
  const Tokens::Nested nested(tokens_);
  if (tokens_.accept(";") || tokens_.accept("\n") || declaration(block)) return;
  if (tokens_.accept("{")) {
    for (Statement& inner : statements()) block.push_back(std::move(inner));
    tokens_.expect("}");
  } else if (tokens_.accept("if")) {
    if_statement(block);
  } else if (tokens_.accept("for")) {
    for_statement(block);
  } else if (tokens_.accept("while")) {
    Expr test = condition();
    if (tokens_.at("\n") && !tokens_.at("{", 1))
      tokens_.fail("the loop's body; {} is an empty one");
    block.push_back({Statement::Kind::kWhile, std::move(test), body()});
  } else if (tokens_.accept("do")) {
    Block inner = body();
    tokens_.skip_newlines();
    tokens_.expect("while");
    block.push_back({Statement::Kind::kDoWhile, condition(), std::move(inner)});
    end_statement();
  } else {
    block.push_back(for_effect(expression()));
    end_statement();
  }
}

void Grammar::end_statement() {
  if (tokens_.accept(";") || tokens_.accept("\n") || tokens_.at("}")) return;
  tokens_.expect_end("the end of the statement");
}

Block Grammar::body() {
  tokens_.skip_newlines();
  Block block;
  statement(block);
  return block;
}

Expr Grammar::condition() {
  tokens_.expect("(");
  Expr test = expression();
  if (test.kind == Expr::Kind::kAssign && constant_value(test.operands[0])) {
    throw Error(test.where, "this condition assigns; compare with ==");
  }
  tokens_.expect(")");
  return test;
}

void Grammar::if_statement(Block& block) {
  Statement branch{Statement::Kind::kIf, condition()};
  branch.body = body();
  tokens_.skip_newlines();
  if (tokens_.accept("else")) branch.otherwise = body();
  block.push_back(std::move(branch));
}

void Grammar::for_statement(Block& block) {
  tokens_.expect("(");
  statement(block);
  Statement loop{Statement::Kind::kWhile, expression()};
  tokens_.expect(";");
  Block last;
  if (!tokens_.at(")")) last.push_back(for_effect(expression()));
  tokens_.expect(")");
  loop.body = body();
  loop.body.insert(loop.body.end(), last.begin(), last.end());
  block.push_back(std::move(loop));
}

Expr Grammar::expression() {
  Tokens::Nested nested(tokens_);
  Expr left = argument();
  for (; tokens_.accept(","); nested.deepen()) left = make_binary(",", std::move(left), argument());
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
    value = make_binary(op.text.substr(0, op.text.size() - 1), left, std::move(value));
  }
  return assign(std::move(left), std::move(value));
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the C dialect keeps the target
Expr Grammar::assign(Expr target, Expr value) {
  if (target.kind != Expr::Kind::kRegister) {
    throw Error(target.where, "only a register can be assigned to; compare with ==");
  }
  return make_assign(target.name, std::move(value), target.where);
}

Expr Grammar::choice() {
  Expr test = binary(1);
  if (!tokens_.accept("?")) return test;
  const Tokens::Nested nested(tokens_);
  Expr result{.kind = Expr::Kind::kChoice, .where = test.where};
  result.operands.push_back(std::move(test));
  result.operands.push_back(expression());
  tokens_.expect(":");
  result.operands.push_back(choice());
  return result;
}

Expr Grammar::binary(int lowest) {
  Expr left = unary();
  if (precedence(tokens_.peek()) < lowest) return left;
  for (Tokens::Nested nested(tokens_); precedence(tokens_.peek()) >= lowest; nested.deepen()) {
    const Token& op = tokens_.next();
    const int level = precedence(op);
    tokens_.skip_newlines();
    std::string name = op.text;
    if (level <= 2) name = level == 1 ? "||" : "&&";
    left = make_binary(name, std::move(left), binary(level + 1));
  }
  return left;
}

Expr Grammar::number(bool negated) {
  const Token& token = tokens_.next();
  const uint64_t largest = uint64_t{std::numeric_limits<int64_t>::max()} + (negated ? 1 : 0);
  if (token.is_decimal && token.number > largest) {
    throw Error(token.where, token.text +
                                 " is out of range; values are signed 64-bit, so write "
                                 "a bit pattern in hexadecimal");
  }
  if (token.is_decimal && token.text[0] == '0' && token.number > 7) {
    throw Error(token.where, "C would read " + token.text + " as octal; drop the leading zero");
  }
  return make_number(static_cast<int64_t>(negated ? -token.number : token.number), token.where);
}

Expr Grammar::step(Expr target, const Token& op, bool gives_old_value) {
  require_repeatable(target);
  const Expr change = make_number(op.text == "++" ? 1 : -1, op.where);
  Expr sum = make_binary("+", target, change);
  Expr updated = assign(std::move(target), std::move(sum));
  if (!gives_old_value || updated.kind != Expr::Kind::kAssign) return updated;
  return make_binary("-", std::move(updated), change);
}

Expr Grammar::unary() {
  const Tokens::Nested nested(tokens_);
  const Token& token = tokens_.peek();
  if (cast() || tokens_.accept("+")) return unary();
  if (token.is_number()) return number(false);
  if (tokens_.accept("-") || tokens_.accept("!") || tokens_.accept("~")) {
    if (token.text == "-" && tokens_.peek().is_number()) return number(true);
    return make_unary(token.text, unary(), token.where);
  }
  if (tokens_.accept("++") || tokens_.accept("--")) return step(unary(), token, false);
  Expr value;
  if (tokens_.accept("(")) {
    value = expression();
    tokens_.expect(")");
  } else if (token.is_name() || tokens_.at("&") || tokens_.at("*")) {
    value = operand();
  } else {
    tokens_.fail("a value");
  }
  if (!tokens_.at("++") && !tokens_.at("--")) return value;
  return step(std::move(value), tokens_.next(), true);
}

Expr Grammar::subscript(Expr address) {
  if (!tokens_.accept("[")) return address;
  Expr element{.kind = Expr::Kind::kElement, .where = address.where};
  element.operands.push_back(std::move(address));
  element.operands.push_back(expression());
  tokens_.expect("]");
  return element;
}

}  // namespace fenceline
