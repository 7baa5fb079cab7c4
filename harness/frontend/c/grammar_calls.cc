// The calls of grammar.h. A thread has no stack, so a function's statements are put before the
// statement that calls it, and its variables become registers of the thread.
#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "base/limits.h"
#include "frontend/c/c_library.h"
#include "frontend/c/grammar.h"
#include "frontend/c/typing.h"

namespace fenceline {
namespace {

bool has_inlined(const Expr& expr) {
  return expr.is<expr::Inlined>() || std::ranges::any_of(expr.operands, has_inlined);
}

// Whether the function may assign to that parameter, or take its address.
bool may_assign(const Function& function, const std::string& name) {
  const std::vector<Token>& body = function.body;
  for (size_t i = 1; i + 1 < body.size(); ++i) {
    if (body[i].text != name) continue;
    size_t first = i - 1;
    size_t last = i + 1;
    for (; body[first].text == "(" && body[last].text == ")"; ++last) --first;
    const std::string& before = body[first].text;
    const std::string& after = body[last].text;
    if (after == "->" || after == "[") continue;
    if (contains({"++", "--", "&"}, before) || after == "++" || after == "--") return true;
    if (after.ends_with('=') && !contains({"==", "!=", "<=", ">="}, after) && before != "*")
      return true;
  }
  return false;
}

Statement effect(Expr expr) { return {Statement::Kind::kExpression, std::move(expr)}; }

Expr truth_of(Expr value) { return make_binary(Op::kNe, std::move(value), make_int(0)); }

}  // namespace

const Expr* Grammar::local(const std::string& name) const {
  for (size_t depth = scopes_.size(); depth > 0; --depth) {
    const Scope& scope = scopes_[depth - 1];
    if (const auto found = scope.locals.find(name); found != scope.locals.end())
      return &found->second;
    if (scope.is_function) break;
  }
  return nullptr;
}

// A pointer gets a register to itself, since what it may point to is worked out for each register.
Expr Grammar::hidden_register(const CType& type, Position where) {
  const auto is_free = [&](const std::string& name) {
    return type.stars == 0 && !type.is_unknown && declarations_.registers.at(name) == type &&
           !contains(hidden_in_use_, name);
  };
  auto found = std::ranges::find_if(hidden_, is_free);
  if (found == hidden_.end()) {
    found = hidden_.insert(found, fmt::format("_v{}", hidden_.size()));
    declarations_.registers[*found] = type;
    thread_.registers[*found].where = where;
    if (!type.is_unknown || type.stars > 0) thread_.registers[*found].type = type.stored();
  }
  hidden_in_use_.push_back(*found);
  hidden_ever_used_.push_back(*found);
  return make_register(*found, where);
}

// What a parameter stands for. An address or a number is used as it is where it can be, so that
// the access still names its location.
Expr Grammar::bind(const Function& function, size_t index, const std::vector<Expr>& arguments,
                   Block& block) {
  const auto& [name, type] = function.parameters[index];
  const Expr& argument = arguments[index];
  const bool is_fixed = !may_assign(function, name);
  if (const std::optional<int64_t> number = constant_value(argument);
      number && is_fixed && type.stars == 0) {
    const int64_t value = type.is_bool ? static_cast<int64_t>(*number != 0) : *number;
    return make_number(type.type.wrap(value), argument.where,
                       type.type.bytes < 4 ? kInt : type.type);
  }
  const auto can_change_it = [&](const Expr& other) {
    return other.is(expr::Unary::kAddressOf) && &other != &argument &&
           mentions(argument, other.operands[0].name());
  };
  if (is_fixed && type.stars > 0 && !has_effects(argument) &&
      std::ranges::none_of(arguments, can_change_it)) {
    return type.structure.empty() || argument.is(expr::Unary::kAddressOf)
               ? argument
               : make_cast(argument, type, declarations_);
  }
  Expr reg = hidden_register(type, argument.where);
  add(effect(assign_to(reg, argument)), block);
  return reg;
}

Grammar::Outer Grammar::enter(bool hides_names) {
  return {std::exchange(hides_names_, hides_names), std::exchange(kept_temporaries_, temporaries_),
          std::exchange(most_temporaries_, temporaries_), hidden_ever_used_.size()};
}

// The inner statements may run after a part of the outer one that comes later in the text, so that
// must not get any register of theirs.
void Grammar::leave(const Outer& outer) {
  hides_names_ = outer.hides_names;
  kept_temporaries_ = outer.kept_temporaries;
  temporaries_ = most_temporaries_;
  most_temporaries_ = std::max(most_temporaries_, outer.most_temporaries);
  for (size_t i = outer.hidden_uses; i < hidden_ever_used_.size(); ++i) {
    if (!contains(hidden_in_use_, hidden_ever_used_[i]))
      hidden_in_use_.push_back(hidden_ever_used_[i]);
  }
}

Expr Grammar::inlined(const Function& function, const std::vector<Expr>& arguments, Position where,
                      bool keeps_names) {
  Call{{.text = function.name, .where = where}, arguments, {}}.require_arguments(
      function.parameters.size());
  if (std::ranges::count(calls_, &function, &OpenCall::function) > 0)
    throw Error(where, function.name + " calls itself, which a thread cannot do; write a loop");
  if ((inlined_tokens_ += function.body.size()) > limits::kExpandedTokens)
    throw Error(where, "the calls make this thread too long");

  Block block;
  OpenCall call{&function};
  if (function.gives_value()) call.result = hidden_register(function.result, where);
  Scope parameters{.is_function = true};
  for (size_t i = 0; i < arguments.size(); ++i)
    parameters.locals[function.parameters[i].first] = bind(function, i, arguments, block);

  std::vector<Token> text = function.body;
  for (Token& token : function.is_primitive ? std::span(text) : std::span<Token>()) {
    token.where = where;
    token.is_macro = token.is_inner = true;
  }
  Tokens other(std::move(text), where);
  tokens_.swap_text(other);
  const int outer_loops = std::exchange(loops_, 0);
  const Outer outer = enter(!keeps_names);
  scopes_.push_back(std::move(parameters));
  calls_.push_back(call);
  tokens_.expect("{");
  Block body = statements();
  tokens_.expect("}");
  calls_.pop_back();
  scopes_.pop_back();
  leave(outer);
  loops_ = outer_loops;
  tokens_.swap_text(other);

  for (Statement& each : without_returns(std::move(body))) block.push_back(std::move(each));
  return keep_inlined(std::move(block), call.result.value_or(make_int(0, where)), where);
}

void Grammar::return_value(Block& block) {
  const OpenCall call = calls_.back();
  if (!call.result && tokens_.at(";")) return;
  if (tokens_.at(";")) tokens_.fail("the value that " + call.function->name + " returns");
  Expr value = expression();
  add(call.result ? effect(assign_to(*call.result, std::move(value)))
                  : for_effect(std::move(value)),
      block);
}

// A flag is never shared, as the statements have used registers that are free again by now.
NewFlag Grammar::new_flag() {
  return
      [this](Position where) { return hidden_register({.type = kInt, .is_unknown = true}, where); };
}

Block Grammar::without_returns(Block block) {
  return replace_returns(std::move(block), new_flag());
}

// GNU C's ({ ...; value; })
Expr Grammar::statement_expression() {
  const Position where = tokens_.next().where;
  const Outer outer = enter(true);
  scopes_.emplace_back();
  Block block;
  Expr value = make_int(0, where);
  while (!tokens_.at_end() && !tokens_.at("}")) statement(block, &value);
  tokens_.expect("}");
  scopes_.pop_back();
  leave(outer);
  return keep_inlined(std::move(block), std::move(value), where);
}

Expr Grammar::keep_inlined(Block statements, Expr value, Position where) {
  inlined_.push_back(std::move(statements));
  return {{expr::Inlined{inlined_.size() - 1}}, where, {std::move(value)}};
}

void Grammar::add(Statement statement, Block& block) {
  using enum Statement::Kind;
  if (!has_inlined(statement.expr)) return block.push_back(std::move(statement));
  const Position where = statement.expr.where;
  Block first;
  statement.expr = hoisted(std::move(statement.expr), statement.is_loop() ? first : block);
  if (statement.kind == kExpression && !has_effects(statement.expr)) return;
  if (statement.kind == kDoWhile) {
    if (has_jump(statement.body, kContinue))
      throw Error(where, "with continue, a do loop's condition cannot call a function here");
    statement.body.insert(statement.body.end(), first.begin(), first.end());
  } else if (statement.kind == kWhile) {
    first.push_back({kIf,
                     std::exchange(statement.expr, make_int(1, where)),
                     std::move(statement.body),
                     {{kBreak, make_int(0, where)}}});
    statement.body = std::move(first);
  }
  block.push_back(std::move(statement));
}

// Returns what is left of the expression. C leaves the order of most operands open, so calls may
// go first.
Expr Grammar::hoisted(Expr expr, Block& block) {
  if (!has_inlined(expr)) return expr;
  std::vector<Expr>& operands = expr.operands;
  if (const auto* call = expr.as<expr::Inlined>()) {
    block.insert(block.end(), inlined_[call->index].begin(), inlined_[call->index].end());
    return hoisted(std::move(operands[0]), block);
  }
  if (expr.is(Op::kComma)) {
    if (has_effects(operands[0])) add(effect(std::move(operands[0])), block);
    return hoisted(std::move(operands[1]), block);
  }
  const bool branches =
      expr.is<expr::Choice>() || expr.is_any_of({Op::kLogicalAnd, Op::kLogicalOr});
  if (branches && std::any_of(operands.begin() + 1, operands.end(), has_inlined))
    return hoisted_branches(std::move(expr), block);
  for (Expr& operand : operands) operand = hoisted(std::move(operand), block);
  return expr;
}

// These registers are never shared either.
Expr Grammar::hoisted_branches(Expr expr, Block& block) {
  const CType any{.type = kInt, .is_unknown = true};
  std::vector<Expr>& operands = expr.operands;
  Expr result = hidden_register(any, expr.where);
  Statement branch{Statement::Kind::kIf, std::move(operands[0])};
  if (expr.is<expr::Choice>()) {
    add(effect(assign_to(result, std::move(operands[1]))), branch.body);
    add(effect(assign_to(result, std::move(operands[2]))), branch.otherwise);
    add(std::move(branch), block);
    return result;
  }
  const Expr left = hidden_register(any, expr.where);
  add(effect(assign_to(left, truth_of(std::move(branch.expr)))), block);
  block.push_back(effect(assign_to(result, make_int(0, expr.where))));
  branch.expr = expr.is(Op::kLogicalOr) ? make_unary(expr::Unary::kNot, left, expr.where) : left;
  add(effect(assign_to(result, truth_of(std::move(operands[1])))), branch.body);
  block.push_back(std::move(branch));
  // Both sides are in the value, so that what it decides depends on both.
  return make_binary(expr.get<Op>(), left, result);
}

}  // namespace fenceline
