#include "frontend/c/typing.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "frontend/c/arithmetic.h"
#include "frontend/c/pointers.h"

namespace fenceline {
namespace {

constexpr Type kTruth{1, false};

// What is known of an expression's value.
struct Typed {
  CType type{};
  bool is_explicit = false;  // otherwise, arithmetic on it is on 64 bits
  Type range{};              // a type that it fits, which may be narrower than its own
  bool is_cast = false;
};

bool fits(Type range, Type type) {
  if (type.bytes == 8 || range == type) return true;
  return range.bytes < type.bytes && (type.is_signed || !range.is_signed);
}

Type promoted(Type type) { return type.bytes < 4 ? kInt : type; }

// C's usual arithmetic conversions.
Type common_type(Type left, Type right) {
  const Type a = promoted(left);
  const Type b = promoted(right);
  if (a.bytes != b.bytes) return a.bytes > b.bytes ? a : b;
  return {a.bytes, a.is_signed && b.is_signed};
}

// herd has no types, and its tests keep addresses in an int. That is given room, and so is an int
// that shares a pointer with a wider location.
void widen_for_pointers(Test& test, const Pointers& pointers) {
  for (Location& location : test.locations) {
    if (location.type == kInt && pointers.is_in_location(location.name)) location.type = {};
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (int thread = 0; thread < std::ssize(test.threads); ++thread) {
      walk(std::as_const(test.threads[thread].body), [&](const Expr& expr) {
        if (!expr.is<expr::Access>() || expr.operands.empty()) return;
        const Pointers::Targets targets = pointers.of(thread, expr.operands[0]);
        const auto is_wide = [&](const std::string& name) {
          return test.find_location(name)->type.bytes == 8;
        };
        if (std::ranges::none_of(targets, is_wide)) return;
        for (const std::string& name : targets) {
          if (Type& type = test.find_location(name)->type; type == kInt) {
            type = {};
            changed = true;
          }
        }
      });
    }
  }
}

class Typist {
 public:
  Typist(Test& test, int thread, const Declarations& declarations, const Pointers& pointers,
         const Strings& escaping, Syntax syntax)
      : test_(test),
        index_(thread),
        thread_(test.threads[thread]),
        declarations_(declarations),
        pointers_(pointers),
        escaping_(escaping),
        is_c_(syntax == Syntax::kHerd) {}

  void run() {
    for (auto& [name, reg] : thread_.registers) {
      if (!pointers_.is_in_register(index_, name) || reg.type.value_or(Type{}).bytes == 8) continue;
      if (!is_c_) {
        throw Error(reg.where, fmt::format("{} may hold an address, which does not fit in {}; "
                                           "declare it auto",
                                           name, reg.type->name()));
      }
      reg.type = Type{};
    }
    for (auto& [name, reg] : thread_.registers) {
      if (reg.type && !reg.initial.is_address())
        reg.initial.number = reg.type->wrap(reg.initial.number);
    }
    block(thread_.body);
  }

 private:
  void block(Block& statements) {
    for (Statement& statement : statements) {
      temporaries_ = 0;
      type(statement.expr);
      block(statement.body);
      block(statement.otherwise);
    }
  }

  [[nodiscard]] bool holds_address(const Expr& expr) const {
    return !escaping_.empty() && !pointers_.of(index_, expr).empty();
  }
  [[nodiscard]] Typed integer(Type type, Type range) const { return {{type}, is_c_, range}; }
  [[nodiscard]] Typed truth() const { return integer(kInt, kTruth); }
  static Typed exactly(const CType& type) { return {type, true, type.stored()}; }

  Typed type(Expr& expr) {
    if (const auto* number = expr.as<expr::Number>())
      return integer(number->type, kInt.wrap(number->value) == number->value ? kInt : Type{});
    if (expr.is<expr::Register>()) return of_register(expr.name());
    if (expr.is<expr::Address>()) return address(expr.name());
    if (expr.is<expr::Unary>()) return unary(expr);
    if (expr.is<Op>()) return binary(expr);
    if (expr.is<expr::Choice>()) return choice(expr);
    if (expr.is<expr::Assign>()) return assignment(expr);
    if (expr.is<expr::Cast>()) return cast(expr);
    if (expr.is<expr::Access>()) return access(expr, false);
    Typed first = type(expr.operands[0]);
    auto* element = expr.as<expr::Element>();
    if (element == nullptr) return truth();
    type(expr.operands[1]);
    element->type = element_type(expr.operands[0], first);
    return first;
  }

  [[nodiscard]] Typed of_register(const std::string& name) const {
    if (const auto deduced = deduced_.find(name); deduced != deduced_.end()) return deduced->second;
    const auto reg = thread_.registers.find(name);
    const Type held = reg == thread_.registers.end() ? Type{} : reg->second.type.value_or(Type{});
    const auto declared = declarations_.registers.find(name);
    if (declared != declarations_.registers.end() && declared->second.stored() == held)
      return exactly(declared->second);
    return integer(is_c_ ? held : Type{}, held);
  }

  // In YAML an address is a number of bytes.
  [[nodiscard]] Typed address(const std::string& name) const {
    return is_c_ ? exactly(declarations_.address_of(name)) : Typed{};
  }

  Typed convert(Expr& expr, const Typed& from, const CType& to) const {
    Typed result = exactly(to);
    if (to.is_bool && to.stars == 0) {
      if (!from.type.is_bool || from.type.stars > 0)
        expr = make_binary(Op::kNe, std::move(expr), make_number(0));
    } else if (fits(from.range, to.stored())) {
      result.range = from.range;
    } else if (is_c_ && to.type.bytes == 4 && holds_address(expr)) {
      return integer({}, {});
    } else {
      expr = narrowed(std::move(expr), to.stored());
    }
    return result;
  }

  // `expr` has been computed on 64 bits from operands of that type.
  Typed result_of(Expr& expr, Type type, bool is_explicit, bool may_overflow) const {
    if (!is_explicit) {
      const std::optional<int64_t> constant = constant_value(expr);
      return type == kInt && constant && kInt.wrap(*constant) == *constant ? integer(kInt, kInt)
                                                                           : Typed{};
    }
    if (may_overflow) expr = narrowed(std::move(expr), type);
    return exactly({type});
  }

  Typed unary(Expr& expr) {
    const Typed operand = type(expr.operands[0]);
    if (expr.is(expr::Unary::kNot)) return truth();
    const Type type = promoted(operand.type.stored());
    return result_of(expr, type, operand.is_explicit,
                     expr.is(expr::Unary::kNegate) || !type.is_signed);
  }

  Typed binary(Expr& expr) {
    const Op op = expr.get<Op>();
    const Typed left = type(expr.operands[0]);
    Typed right = type(expr.operands[1]);
    if (op == Op::kComma) return right;
    if (is_logical(op)) return truth();
    if (left.type.stars > 0 || right.type.stars > 0)
      return is_comparison(op) ? truth() : pointer_arithmetic(expr, left, right);

    const bool is_shift = op == Op::kShl || op == Op::kSar;
    const bool is_explicit = left.is_explicit || (right.is_explicit && !is_shift);
    const Type type = common_type(left.type.type, (is_shift ? left : right).type.type);
    if (is_explicit && !is_shift) {
      convert(expr.operands[0], left, {type});
      convert(expr.operands[1], right, {type});
    }
    if (is_explicit && type == Type{8, false})
      expr = as_unsigned(std::move(expr), [&] { return temporary(); });
    if (is_comparison(op)) return truth();
    return result_of(expr, type, is_explicit,
                     op == Op::kAdd || op == Op::kSub || op == Op::kMul || op == Op::kShl);
  }

  // A pointer plus a number counts in elements, and so does the distance between two pointers.
  Typed pointer_arithmetic(Expr& expr, Typed left, Typed right) {
    std::vector<Expr>& operands = expr.operands;
    if (expr.is(Op::kAdd) && right.type.stars > 0) {
      std::swap(operands[0], operands[1]);
      std::swap(left, right);
    }
    if (!expr.is_any_of({Op::kAdd, Op::kSub}) || left.type.stars == 0) return integer({}, {});
    if (left.type.with_stars(-1).is_struct())
      throw Error(expr.where, "a pointer to a struct has no arithmetic here; write &p[n]");
    const Type element = element_type(operands[0], left);
    if (right.type.stars > 0) {
      expr = make_binary(Op::kDiv, std::move(expr), make_number(element.bytes));
      return integer({}, {});
    }
    if (expr.is(Op::kSub))
      operands[1] = make_unary(expr::Unary::kNegate, std::move(operands[1]), expr.where);
    expr.kind = expr::Element{element};
    return left;
  }

  Typed choice(Expr& expr) {
    type(expr.operands[0]);
    const Typed yes = type(expr.operands[1]);
    const Typed no = type(expr.operands[2]);
    if (yes.type.stars > 0 || no.type.stars > 0) return yes.type.stars > 0 ? yes : no;
    const Type type = common_type(yes.type.type, no.type.type);
    if (!yes.is_explicit && !no.is_explicit) return integer(type, type);
    convert(expr.operands[1], yes, {type});
    convert(expr.operands[2], no, {type});
    return exactly({type});
  }

  Typed assignment(Expr& expr) {
    const Typed value = type(expr.operands[0]);
    const auto reg = thread_.registers.find(expr.name());
    if (reg == thread_.registers.end()) return of_register(expr.name());
    const auto declared = declarations_.registers.find(expr.name());
    const bool is_auto = declared != declarations_.registers.end() && declared->second.is_unknown &&
                         declared->second.stars == 0 && !deduced_.contains(expr.name());
    if (reg->second.is_temporary)
      return deduced_[expr.name()] = value.is_explicit ? exactly(value.type) : Typed{};
    if (is_auto) {
      if (value.is_explicit) reg->second.type = value.type.stored();
      return deduced_[expr.name()] = value.is_explicit ? exactly(value.type) : Typed{};
    }
    Typed target = of_register(expr.name());
    convert(expr.operands[0], value, target.is_explicit ? target.type : CType{target.range});
    return target;
  }

  Typed cast(Expr& expr) {
    const auto [declared, like] = expr.get<expr::Cast>();
    expr = Expr(std::move(expr.operands[0]));
    if (like.empty() && !declared) return access(expr, true);
    const Typed value = type(expr);
    if (!like.empty()) {
      const Typed model = of_register(like);
      Typed result = convert(expr, value, model.is_explicit ? model.type : CType{model.range});
      return model.is_explicit ? result : Typed{.range = result.range};
    }
    const CType& to = declarations_.casts.at(*declared);
    Typed result = to.is_unknown && to.stars == 0 ? value : convert(expr, value, to);
    result.is_cast = true;
    return result;
  }

  // The one type of all the locations that `address` may point to.
  [[nodiscard]] Type location_type(const Expr& address) const {
    if (const Location* named = test_.find_location(named_location(address))) return named->type;
    Pointers::Targets targets = pointers_.of(index_, address);
    if (targets.empty()) targets = {escaping_.begin(), escaping_.end()};
    if (targets.empty()) {
      throw Error(address.where,
                  "nothing can point to a location here; take an address with &x first");
    }
    const Type type = test_.find_location(*targets.begin())->type;
    for (const std::string& name : targets) {
      if (test_.find_location(name)->type == type) continue;
      throw Error(address.where, fmt::format("this may point to {} or {}, which differ in type; "
                                             "give them the same one",
                                             *targets.begin(), name));
    }
    return type;
  }

  static std::optional<CType> pointee(const Typed& pointer) {
    CType type = pointer.type;
    if (type.stars == 0 || (type.stars == 1 && type.is_unknown)) return std::nullopt;
    --type.stars;
    return type;
  }

  // There each member has a whole element, whatever its type.
  [[nodiscard]] bool is_in_struct(const Expr& address) const {
    return std::ranges::any_of(pointers_.of(index_, address), [&](const std::string& name) {
      return !test_.find_location(name)->members.empty();
    });
  }

  // An int that was widened is still one element.
  [[nodiscard]] Type element_type(const Expr& base, const Typed& pointer) const {
    const std::optional<CType> declared = pointee(pointer);
    const bool is_narrow = declared && declared->stored().bytes < 4;
    return is_narrow && pointer.is_cast && !is_in_struct(base) ? declared->type
                                                               : location_type(base);
  }

  // The type that the thread takes the location to have.
  CType seen_type(const Expr& access, const Typed& pointer) {
    const Type own = access.access()->type;
    const std::optional<CType> declared = pointee(pointer);
    if (!declared || !is_c_) return {own};
    const int bytes = declared->stored().bytes;
    const bool is_loose = std::min(bytes, own.bytes) >= 4 &&
                          (!pointer.is_cast || declared->stars > 0 || passes_addresses(access));
    if (declared->is_struct())
      throw Error(access.where, "this takes a whole struct; access its members one at a time");
    if (bytes == own.bytes || is_loose || is_in_struct(access.operands[0])) return *declared;
    const std::string problem = fmt::format("this accesses {} byte{} of a location that is {}",
                                            bytes, bytes == 1 ? "" : "s", own.name());
    if (pointer.is_cast) throw Error(access.where, problem + "; mixed sizes need an assembly test");
    test_.warn(access.where, problem + ", and is taken to access all of it; give both one type");
    return {own};
  }

  // Whether its address, or its value, may be one that was kept in a variable.
  [[nodiscard]] bool passes_addresses(const Expr& access) const {
    const std::string name = named_location(access.operands[0]);
    return name.empty() || pointers_.is_in_location(name);
  }

  Typed access(Expr& expr, bool is_typed) {
    if (expr.operands.empty()) return truth();
    const Typed pointer = type(expr.operands[0]);
    auto& access = expr.get<expr::Access>();
    const Type own = access.type = location_type(expr.operands[0]);
    const CType seen = seen_type(expr, pointer);
    if (seen.is_atomic && seen.stars == 0 && expr.is(Order::kPlain) && !access.is_meant_plain)
      warn_of_plain_access(expr);
    for (size_t i = 1; i < expr.operands.size(); ++i)
      operand(expr, expr.operands[i], seen, is_typed);
    if (expr.is_weak_cas()) {
      const auto reg = thread_.registers.find(expr.name());
      if (reg != thread_.registers.end() && reg->second.is_temporary)
        deduced_[expr.name()] = exactly(seen);
      return truth();
    }
    if (!gives_value(access.operation) || expr.is(Operation::kTryLock)) return truth();
    if (!is_c_ && !is_typed) return {.range = own};
    if (seen.stored() == own) return exactly(seen);
    return convert(expr, exactly({own}), seen);
  }

  void operand(const Expr& access, Expr& value, const CType& seen, bool is_typed) {
    const Typed written = type(value);
    if (is_c_ && seen.stars > 0 && access.is(Operation::kFetchAdd)) {
      const Typed pointer = exactly(seen);
      value =
          make_binary(Op::kMul, std::move(value), make_number(element_type(access, pointer).bytes));
      return;
    }
    if (is_c_ || is_typed) convert(value, written, seen);
    value = low_bytes(std::move(value), access.access()->type);
  }

  void warn_of_plain_access(const Expr& access) {
    const std::string name = named_location(access.operands[0]);
    test_.warn(access.where,
               fmt::format("C makes a plain access to {} seq_cst, but here, as in herd, it is not "
                           "atomic; write atomic_{}",
                           name.empty() ? "an atomic" : "the atomic " + name,
                           name_of(access.access()->operation)));
  }

  Expr temporary() {
    const std::string name = fmt::format("_u{}", temporaries_++);
    thread_.registers[name].is_temporary = true;
    return make_register(name, {});
  }

  Test& test_;
  int index_;
  Thread& thread_;
  const Declarations& declarations_;
  const Pointers& pointers_;
  const Strings& escaping_;
  bool is_c_;
  std::map<std::string, Typed> deduced_;  // of auto registers and temporaries
  int temporaries_ = 0;
};

Expr cast_of(Expr value, expr::Cast kind) {
  Expr cast{{std::move(kind)}, value.where};
  cast.operands.push_back(std::move(value));
  return cast;
}

}  // namespace

Expr make_cast(Expr value, const CType& type, Declarations& declarations) {
  declarations.casts.push_back(type);
  return cast_of(std::move(value), {declarations.casts.size() - 1});
}

Expr make_cast_like(Expr value, const Expr& reg) {
  return cast_of(std::move(value), {.like = reg.name()});
}

Expr make_typed(Expr access) { return cast_of(std::move(access), {}); }

Expr meant_to_be_plain(Expr access) {
  if (auto* own = access.as<expr::Access>()) own->is_meant_plain = true;
  return access;
}

void apply_types(Test& test, const std::vector<Declarations>& declarations, Syntax syntax) {
  if (test.is_assembly()) return;
  const Pointers pointers(test);
  const Strings escaping = test.escaping_locations();
  if (syntax == Syntax::kHerd && !escaping.empty()) widen_for_pointers(test, pointers);
  for (int thread = 0; thread < std::ssize(test.threads); ++thread)
    Typist(test, thread, declarations.at(thread), pointers, escaping, syntax).run();
}

}  // namespace fenceline
