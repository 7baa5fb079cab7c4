#include "frontend/c/c_library.h"

#include <fmt/format.h>

#include "frontend/c/typing.h"

namespace fenceline {

void Call::require_arguments(size_t count) const {
  if (arguments.size() == count) return;
  throw Error(name.where,
              fmt::format("{} takes {} argument{}", name.text, count, count == 1 ? "" : "s"));
}

Expr Call::kept(size_t index, std::vector<Expr>& steps) const {
  const Expr& argument = arguments[index];
  const bool is_variable = argument.is(expr::Unary::kAddressOf);
  if (argument.operands.empty() || is_variable) return argument;
  Expr reg = temporary();
  steps.push_back(assign_to(reg, argument));
  return reg;
}

Expr dereference(Expr pointer) {
  if (pointer.is(expr::Unary::kAddressOf)) return pointer.operands[0];
  const Position where = pointer.where;
  return make_access(Operation::kLoad, Order::kPlain, {std::move(pointer)}, where);
}

Expr address_of_object(const Expr& object) {
  const bool is_dereference = object.is(Operation::kLoad) && object.is(Order::kPlain);
  if (!is_dereference) throw Error(object.where, "expected a location, as in *x");
  return object.operands[0];
}

Expr assign_to(const Expr& target, Expr value) {
  if (target.is<expr::Register>()) {
    return make_assign(target.name(), std::move(value), target.where);
  }
  return make_access(Operation::kStore, Order::kPlain,
                     {address_of_object(target), std::move(value)}, target.where);
}

Expr in_turn(std::vector<Expr> steps) {
  Expr all = std::move(steps[0]);
  for (size_t i = 1; i < steps.size(); ++i)
    all = make_binary(Op::kComma, std::move(all), std::move(steps[i]));
  return all;
}

Expr make_int(int64_t number, Position where) { return make_number(number, where, kInt); }

Expr compare_exchange(const Call& call, Order success, Order failure, bool is_weak) {
  std::vector<Expr> steps;
  const Expr expected = dereference(call.kept(1, steps));
  const Expr wanted = call.temporary();
  steps.push_back(assign_to(wanted, meant_to_be_plain(expected)));
  Expr cas = make_access(Operation::kCas, success, {call.arguments[0], wanted, call.arguments[2]},
                         call.name.where);
  auto& access = cas.get<expr::Access>();
  access.failure_order = failure;
  access.is_weak = is_weak;
  const Expr found = is_weak ? wanted : call.temporary();
  Expr wrote = make_binary(Op::kEq, found, make_cast_like(wanted, found));
  if (is_weak) {
    access.found = found.name();
    wrote = std::move(cas);
  } else {
    steps.push_back(assign_to(found, make_typed(std::move(cas))));
  }
  steps.push_back(
      make_choice(std::move(wrote), make_int(1),
                  in_turn({meant_to_be_plain(assign_to(expected, found)), make_int(0)})));
  return in_turn(std::move(steps));
}

std::optional<Expr> fetch(const std::string& arithmetic, Order order, const Expr& address,
                          Expr value, Position where) {
  // On 64 bits, since the location may be wider than the value.
  if (arithmetic == "sub") value = make_binary(Op::kSub, make_number(0, where), std::move(value));
  if (arithmetic == "andnot") value = make_binary(Op::kXor, std::move(value), make_number(-1));
  const std::string name = arithmetic == "sub" ? "add" : replace_all(arithmetic, "andnot", "and");
  const std::optional<Operation> operation = operation_named("fetch_" + name);
  if (!operation) return std::nullopt;
  return make_access(*operation, order, {address, std::move(value)}, where);
}

}  // namespace fenceline
