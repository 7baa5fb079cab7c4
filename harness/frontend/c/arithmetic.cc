#include "frontend/c/arithmetic.h"

namespace fenceline {
namespace {

// Flipping the top bit turns the unsigned order into the signed one.
Expr flipped(Expr value) { return make_binary(Op::kXor, std::move(value), make_number(INT64_MIN)); }

Expr shifted_right(Expr value, const Expr& count) {
  const Expr sign_copies =
      make_binary(Op::kShl, make_binary(Op::kSar, make_number(INT64_MIN), count), make_number(1));
  return make_binary(Op::kAnd, make_binary(Op::kSar, std::move(value), count),
                     make_unary(expr::Unary::kComplement, sign_copies, count.where));
}

// Half of `a` can be divided as a signed number. Twice that quotient is right or one short, and
// is 0 when `b` is 2^63 or more. Nothing branches, so no dependency is added.
Expr quotient(const Expr& a, const Expr& b, const Expr& estimate) {
  Expr twice = make_binary(Op::kShl, make_binary(Op::kDiv, shifted_right(a, make_number(1)), b),
                           make_number(1));
  Expr is_small =
      make_unary(expr::Unary::kComplement, make_binary(Op::kSar, b, make_number(63)), b.where);
  Expr rest = make_binary(Op::kSub, a, make_binary(Op::kMul, estimate, b));
  return make_binary(
      Op::kComma,
      make_assign(estimate.name(), make_binary(Op::kAnd, std::move(twice), std::move(is_small)),
                  a.where),
      make_binary(Op::kAdd, estimate, make_binary(Op::kGe, flipped(std::move(rest)), flipped(b))));
}

}  // namespace

Expr low_bytes(Expr expr, Type type) {
  if (expr.is<expr::Narrow>() && expr.get<expr::Narrow>().type.bytes >= type.bytes)
    return low_bytes(std::move(expr.operands[0]), type);
  if (expr.is(expr::Unary::kNegate) || expr.is(expr::Unary::kComplement) ||
      expr.is_any_of({Op::kAdd, Op::kSub, Op::kMul, Op::kAnd, Op::kOr, Op::kXor})) {
    for (Expr& operand : expr.operands) operand = low_bytes(std::move(operand), type);
  }
  return expr;
}

Expr narrowed(Expr expr, Type type) {
  if (type.bytes == 8) return expr;
  if (const auto number = constant_value(expr))
    return type.wrap(*number) == *number ? expr : make_number(type.wrap(*number), expr.where);
  return make_narrow(low_bytes(std::move(expr), type), type);
}

Expr as_unsigned(Expr expr, const std::function<Expr()>& temporary) {
  if (expr.is_any_of({Op::kLt, Op::kLe, Op::kGt, Op::kGe})) {
    for (Expr& operand : expr.operands) operand = flipped(std::move(operand));
    return expr;
  }
  if (!expr.is_any_of({Op::kSar, Op::kDiv, Op::kRem}) ||
      (!expr.is(Op::kSar) && constant_value(expr.operands[1]) == 0))
    return expr;
  // Each operand is named several times, but must be evaluated once.
  std::vector<Expr> first;
  for (Expr& operand : expr.operands) {
    if (operand.is<expr::Register>()) continue;
    if (const auto number = constant_value(operand)) {
      operand = make_number(*number, operand.where);
      continue;
    }
    Expr kept = temporary();
    first.push_back(make_assign(kept.name(), std::move(operand), expr.where));
    operand = std::move(kept);
  }
  const Expr& a = expr.operands[0];
  const Expr& b = expr.operands[1];
  Expr result = expr.is(Op::kSar) ? shifted_right(a, b) : quotient(a, b, temporary());
  if (expr.is(Op::kRem))
    result = make_binary(Op::kSub, a, make_binary(Op::kMul, std::move(result), b));
  for (; !first.empty(); first.pop_back())
    result = make_binary(Op::kComma, std::move(first.back()), std::move(result));
  return result;
}

}  // namespace fenceline
