// The structs of c_grammar.h.
#include <algorithm>

#include "frontend/c/typing.h"
#include "frontend/litmus/c_grammar.h"

namespace fenceline {
namespace {

// That many slots on. Steps are added up, so that a constant address stays one that is checked.
Expr slots_from(Expr pointer, int64_t slots, const CType& there = {}) {
  while (pointer.is<expr::Cast>()) pointer = Expr(std::move(pointer.operands[0]));
  if (const std::optional<int64_t> before =
          pointer.is<expr::Element>() ? constant_value(pointer.operands[1]) : std::nullopt) {
    slots = apply(Op::kAdd, slots, *before).value();
    pointer = Expr(std::move(pointer.operands[0]));
  }
  const Position where = pointer.where;
  Expr address = make_element(std::move(pointer), make_number(slots, where));
  address.get<expr::Element>().is_narrow_member = there.stored().bytes < 8;
  return address;
}

}  // namespace

CType CGrammar::type_of(const Expr& expr) {
  const Declarations& declared = declarations();
  CType unknown{.type = kInt, .is_unknown = true};
  if (expr.is<expr::Address>()) return declared.address_of(expr.name());
  if (expr.is<expr::Register>()) {
    if (deduced_.contains(expr.name())) return deduced_.at(expr.name());
    return declared.registers.contains(expr.name()) ? declared.registers.at(expr.name()) : unknown;
  }
  if (const auto* cast = expr.as<expr::Cast>(); cast != nullptr && cast->declared)
    return declared.casts[*cast->declared];
  if (expr.operands.empty() || expr.is_truth_value()) return unknown;
  if (expr.is<expr::Access>()) {
    const CType pointer = type_of(expr.operands[0]);
    return pointer.stars > 0 ? pointer.with_stars(-1) : unknown;
  }
  if (expr.is<expr::Choice>()) {
    const CType yes = type_of(expr.operands[1]);
    return yes.stars > 0 ? yes : type_of(expr.operands[2]);
  }
  CType last = type_of(expr.operands.back());
  if (expr.operands.size() != 2 || expr.is(Op::kComma)) return last;
  const CType first = type_of(expr.operands[0]);
  if ((first.stars > 0) == (last.stars > 0)) return unknown;
  return first.stars > 0 ? first : last;
}

Expr CGrammar::postfix(Expr value) {
  for (Tokens::Nested nested(tokens());; nested.deepen()) {
    if (tokens().at("[")) {
      value = dereference(element(std::move(value)));
    } else if (tokens().accept("->")) {
      value = member(std::move(value), tokens().expect_name("a member's name"));
    } else if (tokens().accept(".")) {
      const Token& name = tokens().expect_name("a member's name");
      // What the initial state declares is named by its address.
      if (!value.is<expr::Address>() && !type_of(value).is_struct())
        throw Error(name.where, "what is before the . is not a struct; after a pointer, write ->");
      value = member(value.is<expr::Address>() ? value : address_of_object(value), name);
    } else {
      return value;
    }
  }
}

Expr CGrammar::member(Expr pointer, const Token& name) {
  const CType object = type_of(pointer).with_stars(-1);
  if (!object.is_struct()) {
    throw Error(name.where, object.stars < 0 && !object.structure.empty()
                                ? "what is before the -> is a struct itself; write ."
                                : "what is before the -> is not declared as a pointer to a struct");
  }
  const Member& found = scope_.member(object, name);
  Expr address = make_cast(slots_from(std::move(pointer), found.slot, found.type),
                           found.type.with_stars(1), declarations());
  return found.length > 0 ? address : dereference(std::move(address));
}

Expr CGrammar::element(Expr pointer) {
  const CType own = type_of(pointer);
  Expr address = subscript(std::move(pointer));
  if (!own.with_stars(-1).is_struct()) return address;
  const auto size = std::ssize(scope_.slots_of(own.with_stars(-1), 0, address.where));
  address.operands[1] = make_binary(Op::kMul, std::move(address.operands[1]), make_number(size));
  return make_cast(std::move(address), own, declarations());
}

// After the bracket of container_of(pointer, type, member).
Expr CGrammar::container_of() {
  Expr pointer = argument();
  tokens().expect(",");
  const std::optional<CType> whole = type();
  if (!whole || !whole->is_struct()) tokens().fail("a struct's type before this");
  tokens().expect(",");
  Member part{"", *whole};
  int slot = 0;
  do {
    if (!part.type.is_struct()) tokens().fail("')' before this");
    part = scope_.member(part.type, tokens().expect_name("a member's name"));
    slot += part.slot;
  } while (tokens().accept("."));
  tokens().expect(")");
  return make_cast(slots_from(std::move(pointer), -slot), whole->with_stars(1), declarations());
}

// kfree writes all over the object, so that a use which is not ordered before it is a race.
Expr CGrammar::poison(const Call& call) {
  constexpr int64_t kPoison = 0x6b;
  call.require_arguments(1);
  const Position where = call.name.where;
  const CType own = type_of(call.arguments[0]);
  if (own.stars == 0 || (own.stars == 1 && own.is_unknown))
    throw Error(where, "kfree needs a pointer whose type is declared");
  std::vector<Expr> first;
  const Expr pointer = has_effects(call.arguments[0]) ? call.kept(0, first) : call.arguments[0];
  const Expr barrier = make_access(Operation::kFence, Order::kCompiler, {}, where);
  std::vector<Expr> steps = {barrier};
  const CType object = own.with_stars(-1);
  for (const Member& each : scope_.slots_of(object, 0, where)) {
    if (each.type.is_opaque) continue;
    const Expr address = object.is_struct() ? make_cast(slots_from(pointer, each.slot),
                                                        each.type.with_stars(1), declarations())
                                            : pointer;
    steps.push_back(
        make_access(Operation::kStore, Order::kPlain, {address, make_int(kPoison)}, where));
  }
  steps.push_back(barrier);
  bool is_known = true;
  walk(pointer, [&](const Expr& part) { is_known = is_known && !part.is<expr::Register>(); });
  Expr all = in_turn(std::move(steps));
  first.push_back(is_known ? all : make_choice(pointer, all, make_int(0)));
  return in_turn(std::move(first));
}

}  // namespace fenceline
