#include "parse/resolve.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "test/limits.h"

namespace fenceline {
namespace {

using ExprKind = Expr::Kind;

bool is_same_register(const Expr& a, const Expr& b) {
  return a.kind == ExprKind::kRegister && b.kind == ExprKind::kRegister && a.name == b.name;
}

// Finds the expressions that exist to make a dependency and are 0 in every execution.
class AlwaysZero {
 public:
  explicit AlwaysZero(const Thread& thread) {
    for (const auto& [name, declaration] : thread.registers) {
      if (declaration.initial != Value{}) varying_.insert(name);
    }
    for (bool grew = true; grew;) {
      grew = false;
      walk(thread.body, [&](const Expr& expr) {
        if (expr.kind != ExprKind::kAssign || (*this)(expr.operands[0])) return;
        grew = varying_.insert(expr.name).second || grew;
      });
    }
  }

  bool operator()(const Expr& expr) const {
    if (const auto value = constant_value(expr)) return *value == 0;
    if (expr.kind == ExprKind::kRegister) return !varying_.contains(expr.name);
    if (expr.kind != ExprKind::kBinary) return false;
    const Expr& left = expr.operands[0];
    const Expr& right = expr.operands[1];
    if (contains({"-", "^", "!=", "<", ">"}, expr.name) && is_same_register(left, right)) {
      return true;
    }
    if (contains({"&", "*", "&&"}, expr.name)) return (*this)(left) || (*this)(right);
    return contains({"+", "-", "^", "|"}, expr.name) && (*this)(left) && (*this)(right);
  }

 private:
  std::set<std::string> varying_;
};

void declare_targets_of_initial_values(Test& test) {
  std::vector<std::pair<Value, Position>> values;
  for (const Location& location : test.locations) {
    for (const Value& value : location.initial) values.emplace_back(value, location.where);
  }
  for (const Thread& thread : test.threads) {
    for (const auto& [name, reg] : thread.registers) values.emplace_back(reg.initial, reg.where);
  }
  for (const auto& [value, where] : values) {
    if (!value.is_address()) continue;
    const Location& target = test.declare(value.location, where);
    if (value.number < 0 || value.number > target.bytes()) {
      throw Error(where, fmt::format("this address is outside {}; give it more elements in init",
                                     target.name));
    }
  }
}

// An index that left its array would reach into another iteration's locations.
void check_index(Test& test, const Expr& element, const AlwaysZero& zero, Syntax syntax) {
  const Expr& base = element.operands[0];
  if (base.kind != ExprKind::kAddress) return;
  Location& array = test.declare(base.name, base.where);
  const Expr& index = element.operands[1];
  const std::optional<int64_t> constant = constant_value(index);
  if (!constant) {
    if (syntax == Syntax::kHerd || zero(index) || (array.is_initialised && array.is_array)) return;
    throw Error(index.where, fmt::format("this index varies, so {0} needs a length; list its "
                                         "elements in init, as in {{{0}: [0, 0]}}",
                                         array.name));
  }
  const size_t length = array.is_initialised ? array.initial.size() : limits::kArrayLength;
  if (*constant < 0 || *constant >= static_cast<int64_t>(length)) {
    throw Error(index.where, fmt::format("index {} is out of range; {} takes 0 to {}", *constant,
                                         array.name, length - 1));
  }
  if (array.is_initialised) return;
  array.is_array = true;
  array.initial.resize(std::max<size_t>(array.initial.size(), *constant + 1));
}

Type type_through(const Expr& address, const Test& test, const Strings& escaping) {
  if (const Location* named = test.find_location(named_location(address))) return named->type;
  if (escaping.empty()) {
    throw Error(address.where,
                "nothing can point to a location here; take an address with &x first");
  }
  const Type type = test.find_location(escaping[0])->type;
  for (const std::string& name : escaping) {
    if (test.find_location(name)->type == type) continue;
    throw Error(address.where, fmt::format("this may point to {} or {}, which differ in type; "
                                           "give them the same one",
                                           escaping[0], name));
  }
  return type;
}

void check_operands(const Expr& expr, const Test& test) {
  for (size_t i = 0; i < expr.operands.size(); ++i) {
    const Expr& operand = expr.operands[i];
    const bool discarded = expr.name == "," || (expr.kind == ExprKind::kChoice && i > 0);
    if (operand.kind == ExprKind::kAccess && !gives_value(operand.operation) && !discarded) {
      throw Error(operand.where, fmt::format("{} gives no value; make it a statement of its own",
                                             name_of(operand.operation)));
    }
    if (expr.kind != ExprKind::kAccess || i == 0 || expr.type.bytes == 8) continue;
    const int64_t value = constant_value(operand).value_or(0);
    const bool fits = Type{expr.type.bytes, value < 0}.wrap(value) == value;
    if (!fits || test.find_location(named_location(operand)) != nullptr) {
      throw Error(operand.where, fmt::format("this value is out of range for {}; use a wider type",
                                             expr.type.name()));
    }
  }
  if (expr.kind == ExprKind::kBinary && (expr.name == "/" || expr.name == "%") &&
      constant_value(expr.operands[1]) == 0) {
    throw Error(expr.operands[1].where, "division by zero");
  }
}

void check_conditions(const Block& block) {
  for (const Statement& statement : block) {
    const Expr& test = statement.expr;
    if (statement.kind != Statement::Kind::kExpression && test.kind == ExprKind::kAccess &&
        !gives_value(test.operation)) {
      throw Error(test.where, fmt::format("{} gives no value to test", name_of(test.operation)));
    }
    check_conditions(statement.body);
    check_conditions(statement.otherwise);
  }
}

// Atomic instructions fault across two lines, or lock the bus and stall the whole machine.
void check_straddling(const Test& test, const Location& location, Position where) {
  if (!test.is_portable() || location.is_array || location.type.bytes == 1 ||
      contains(test.escaping_locations(), location.name)) {
    throw Error(where,
                "only a portable test's scalar of two bytes or more, whose address is not "
                "taken, can straddle two lines");
  }
  for (const Thread& thread : test.threads) {
    walk(thread.body, [&](const Expr& expr) {
      if (expr.kind != ExprKind::kAccess || expr.operands.empty()) return;
      if (named_location(expr.operands[0]) != location.name) return;
      const bool simple = expr.operation == Operation::kLoad || expr.operation == Operation::kStore;
      if (simple && expr.order <= Order::kRaw) return;
      throw Error(expr.where, fmt::format("{} straddles two cache lines, where a locked or ordered "
                                          "operation stalls or traps the machine; use plain loads "
                                          "and stores, and fences",
                                          location.name));
    });
  }
}

void check_groups(const Test& test) {
  std::set<std::string> placed;
  for (const Group& group : test.groups) {
    for (const std::string& name : group.locations) {
      const Location* location = test.find_location(name);
      if (location == nullptr) {
        throw Error(group.where, "no location is called '" + name + "'; " +
                                     suggest(name, test.location_names()));
      }
      if (!placed.insert(name).second) throw Error(group.where, name + " is placed twice");
      if (group.kind == Group::Kind::kStraddle) check_straddling(test, *location, group.where);
    }
    const int room = group.kind == Group::Kind::kLine ? 64 : 8;
    if (test.offsets_in(group).back() > room) {
      throw Error(group.where, fmt::format("these locations take more than {} bytes; give them "
                                           "narrower types",
                                           room));
    }
  }
}

}  // namespace

void resolve_locations(Test& test, Syntax syntax) {
  for (const Thread& thread : test.threads) {
    const AlwaysZero zero(thread);
    walk(thread.body, [&](const Expr& expr) {
      if (expr.kind == ExprKind::kAddress) test.declare(expr.name, expr.where);
      if (expr.kind == ExprKind::kElement) check_index(test, expr, zero, syntax);
    });
  }
  declare_targets_of_initial_values(test);

  const Strings escaping = test.escaping_locations();
  for (Thread& thread : test.threads) {
    check_conditions(thread.body);
    walk(thread.body, [&](Expr& expr) {
      const bool has_address = expr.kind == ExprKind::kElement ||
                               (expr.kind == ExprKind::kAccess && !expr.operands.empty());
      if (has_address) expr.type = type_through(expr.operands[0], test, escaping);
      check_operands(expr, test);
    });
  }
  check_groups(test);
}

}  // namespace fenceline
