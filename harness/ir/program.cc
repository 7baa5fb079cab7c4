#include "ir/program.h"

#include <algorithm>

#include "base/text.h"

namespace fenceline {
namespace {

template <typename Kind, typename... Operands>
Expr make(Kind kind, Position where, Operands&... operands) {
  Expr expr{{std::move(kind)}, where};
  (expr.operands.push_back(std::move(operands)), ...);
  return expr;
}

}  // namespace

bool Expr::is_any_of(std::initializer_list<Op> ops) const {
  return is<Op>() && std::ranges::count(ops, get<Op>()) > 0;
}

bool Expr::is_truth_value() const {
  return is(expr::Unary::kNot) || (is<Op>() && (is_comparison(get<Op>()) || is_logical(get<Op>())));
}

const std::string& Expr::name() const {
  static const std::string none;
  if (const auto* reg = as<expr::Register>()) return reg->name;
  if (const auto* address = as<expr::Address>()) return address->location;
  if (const auto* assign = as<expr::Assign>()) return assign->reg;
  return access() ? access()->found : none;
}

Expr make_number(int64_t number, Position where, Type type) {
  return make(expr::Number{number, type}, where);
}
Expr make_register(std::string name, Position where) {
  return make(expr::Register{std::move(name)}, where);
}
Expr make_address(std::string name, Position where) {
  return make(expr::Address{std::move(name)}, where);
}
Expr make_unary(expr::Unary op, Expr operand, Position where) { return make(op, where, operand); }
Expr make_binary(Op op, Expr left, Expr right) { return make(op, left.where, left, right); }
Expr make_assign(std::string name, Expr value, Position where) {
  return make(expr::Assign{std::move(name)}, where, value);
}
Expr make_choice(Expr condition, Expr yes, Expr no) {
  return make(expr::Choice{}, condition.where, condition, yes, no);
}
Expr make_element(Expr base, Expr index, Type type) {
  return make(expr::Element{type}, base.where, base, index);
}
Expr make_narrow(Expr value, Type type) { return make(expr::Narrow{type}, value.where, value); }
Expr make_spin(Expr again) { return make(expr::Spin{}, again.where, again); }

Expr make_access(Operation operation, Order order, std::vector<Expr> operands, Position where) {
  return {{expr::Access{operation, order, order_on_failure(order)}}, where, std::move(operands)};
}

bool has_jump(const Block& block, Statement::Kind kind) {
  return std::ranges::any_of(block, [&](const Statement& each) {
    if (each.is_loop() && kind != Statement::Kind::kReturn) return false;
    return each.kind == kind || has_jump(each.body, kind) || has_jump(each.otherwise, kind);
  });
}

bool sets_register(const Expr& expr) {
  return !expr.is<expr::Register>() && !expr.is<expr::Address>() && !expr.name().empty();
}

bool mentions(const Expr& expr, const std::string& name) {
  bool found = false;
  walk(expr, [&](const Expr& part) {
    const bool names_register = part.is<expr::Register>() || sets_register(part);
    found = found || (names_register && part.name() == name);
  });
  return found;
}

bool has_effects(const Expr& expr) {
  bool found = false;
  walk(expr, [&](const Expr& part) {
    found = found || part.is<expr::Access>() || part.is<expr::Assign>() || part.is<expr::Spin>() ||
            part.is<expr::Inlined>() || part.is_any_of({Op::kDiv, Op::kRem});
  });
  return found;
}

std::string named_location(const Expr& address) {
  if (address.is<expr::Element>()) return named_location(address.operands[0]);
  return address.is<expr::Address>() ? address.name() : "";
}

std::optional<int64_t> constant_value(const Expr& expr) {
  if (const auto* number = expr.as<expr::Number>()) return number->value;
  if (!expr.is<expr::Unary>() && !expr.is<Op>()) return {};
  const std::optional<int64_t> right = constant_value(expr.operands.back());
  if (!right) return {};
  if (expr.is(expr::Unary::kComplement)) return ~*right;
  if (expr.is<expr::Unary>())
    return apply(expr.is(expr::Unary::kNot) ? Op::kEq : Op::kSub, 0, *right);
  const std::optional<int64_t> left = constant_value(expr.operands[0]);
  return left ? apply(expr.get<Op>(), *left, *right) : std::nullopt;
}

bool is_portable_register(std::string_view name) {
  return name.size() > 1 && (name[0] == 'r' || name[0] == 'R') && is_number(name.substr(1));
}

}  // namespace fenceline
