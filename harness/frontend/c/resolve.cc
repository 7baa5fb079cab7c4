#include "frontend/c/resolve.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/limits.h"
#include "frontend/c/typing.h"

namespace fenceline {
namespace {

bool is_same_register(const Expr& a, const Expr& b) {
  return a.is<expr::Register>() && b.is<expr::Register>() && a.name() == b.name();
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
        if (!sets_register(expr) || (!expr.is_weak_cas() && (*this)(expr.operands[0]))) return;
        grew = varying_.insert(expr.name()).second || grew;
      });
    }
  }

  bool operator()(const Expr& expr) const {
    if (const auto value = constant_value(expr)) return *value == 0;
    if (expr.is<expr::Register>()) return !varying_.contains(expr.name());
    if (expr.is<expr::Narrow>()) return (*this)(expr.operands[0]);
    if (!expr.is<Op>()) return false;
    const Expr& left = expr.operands[0];
    const Expr& right = expr.operands[1];
    if (expr.is_any_of({Op::kSub, Op::kXor, Op::kNe, Op::kLt, Op::kGt}) &&
        is_same_register(left, right)) {
      return true;
    }
    if (expr.is_any_of({Op::kAnd, Op::kMul, Op::kLogicalAnd}))
      return (*this)(left) || (*this)(right);
    return expr.is_any_of({Op::kAdd, Op::kSub, Op::kXor, Op::kOr}) && (*this)(left) &&
           (*this)(right);
  }

 private:
  std::set<std::string> varying_;
};

std::vector<std::pair<Value, Position>> initial_addresses(const Test& test) {
  std::vector<std::pair<Value, Position>> values;
  for (const Location& location : test.locations) {
    for (const Value& value : location.initial) values.emplace_back(value, location.where);
  }
  for (const Thread& thread : test.threads) {
    for (const auto& [name, reg] : thread.registers) values.emplace_back(reg.initial, reg.where);
  }
  std::erase_if(values, [](const auto& each) { return !each.first.is_address(); });
  return values;
}

void check_initial_addresses(const Test& test) {
  for (const auto& [value, where] : initial_addresses(test)) {
    if (value.number >= 0 && value.number <= test.find_location(value.location)->bytes()) continue;
    throw Error(where, fmt::format("this address is outside {}; give it more elements in init",
                                   value.location));
  }
}

// An index that left its array would reach into another iteration's locations.
void check_index(Test& test, const Expr& element, const AlwaysZero& zero, Syntax syntax) {
  const Expr& base = element.operands[0];
  if (!base.is<expr::Address>()) return;
  Location& array = test.declare(base.name(), base.where);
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

// As the last part of a comma too.
void require_value(const Expr& expr, const char* advice) {
  if (expr.is(Op::kComma)) require_value(expr.operands[1], advice);
  const expr::Access* access = expr.access();
  if (!access || (gives_value(access->operation) && !expr.is(Order::kNoReturn))) return;
  const std::string what =
      expr.is(Order::kNoReturn) ? "this update" : std::string(name_of(access->operation));
  throw Error(expr.where, fmt::format("{} gives no value{}", what, advice));
}

void check_operands(const Expr& expr, const Test& test, Syntax syntax) {
  for (size_t i = 0; i < expr.operands.size(); ++i) {
    const Expr& operand = expr.operands[i];
    const bool discarded = expr.is(Op::kComma) || (expr.is<expr::Choice>() && i > 0);
    if (!discarded) require_value(operand, "; make it a statement of its own");
    const Type type = expr.access() ? expr.access()->type : Type{};
    if (i == 0 || type.bytes == 8) continue;
    const int64_t value = syntax == Syntax::kYaml ? constant_value(operand).value_or(0) : 0;
    // A sum may be given the negative of any amount.
    const int64_t size =
        expr.is(Operation::kFetchAdd) && value > INT64_MIN ? std::abs(value) : value;
    const bool fits = fits_in(type.bytes, size);
    if (!fits || test.find_location(named_location(operand)) != nullptr) {
      throw Error(operand.where,
                  fmt::format("this value is out of range for {}; use a wider type", type.name()));
    }
  }
  if (expr.is_any_of({Op::kDiv, Op::kRem}) && constant_value(expr.operands[1]) == 0) {
    throw Error(expr.operands[1].where, "division by zero");
  }
}

// A thread that stopped at a failed assert could leave another waiting for ever.
void settle_assertions(Test& test) {
  std::vector<bool> waits;
  for (const Thread& thread : test.threads) {
    bool may_wait = false;
    for_each_statement(thread.body, [&](const Statement& each) { may_wait |= each.is_loop(); });
    walk(thread.body, [&](const Expr& expr) {
      may_wait |= expr.is<expr::Spin>() || expr.is(Operation::kLock) || expr.is(Order::kRcuSync) ||
                  expr.is(Operation::kSrcuSync);
    });
    waits.push_back(may_wait);
  }
  const auto waiting = std::count(waits.begin(), waits.end(), true);
  for (size_t i = 0; i < waits.size(); ++i)
    test.threads[i].ends_at_failed_assert = !test.threads[i].warns && waiting == (waits[i] ? 1 : 0);
}

// Atomic instructions fault across two lines, or lock the bus and stall the whole machine.
void check_straddling(const Test& test, const Location& location, Position where) {
  if (test.is_assembly() || location.is_array || location.type.bytes == 1 ||
      contains(test.escaping_locations(), location.name)) {
    throw Error(where,
                "only a portable test's scalar of two bytes or more, whose address is not "
                "taken, can straddle two lines");
  }
  for (const Thread& thread : test.threads) {
    walk(thread.body, [&](const Expr& expr) {
      if (!expr.is<expr::Access>() || expr.operands.empty()) return;
      if (named_location(expr.operands[0]) != location.name) return;
      const bool simple = expr.is(Operation::kLoad) || expr.is(Operation::kStore);
      if (simple && expr.access()->order <= Order::kRaw) return;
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

void resolve_locations(Test& test, Syntax syntax, const std::vector<Declarations>& declarations) {
  for (const Thread& thread : test.threads) {
    walk(thread.body, [&](const Expr& expr) {
      if (expr.is<expr::Address>()) test.declare(expr.name(), expr.where);
    });
  }
  for (const auto& [value, where] : initial_addresses(test)) test.declare(value.location, where);
  apply_types(test, declarations, syntax);
  for (const Thread& thread : test.threads) {
    const AlwaysZero zero(thread);
    for_each_statement(thread.body, [](const Statement& each) {
      if (each.kind != Statement::Kind::kExpression) require_value(each.expr, " to test");
    });
    walk(thread.body, [&](const Expr& expr) {
      if (expr.is<expr::Element>()) check_index(test, expr, zero, syntax);
      check_operands(expr, test, syntax);
    });
  }
  check_initial_addresses(test);
  check_groups(test);
  settle_assertions(test);
}

}  // namespace fenceline
