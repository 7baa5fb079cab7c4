// The Linux kernel's primitives, after include/linux/atomic/atomic-arch-fallback.h.
#include <map>

#include "frontend/c/c_library.h"
#include "frontend/c/typing.h"

namespace fenceline {
namespace {

struct Primitive {
  Operation operation;
  Order order;
  bool takes_object = false;  // rather than its address
};

const std::map<std::string, Primitive>& primitives() {
  using enum Operation;
  static const std::map<std::string, Primitive> rows = {
      {"read_once", {kLoad, Order::kRaw, true}},
      {"write_once", {kStore, Order::kRaw, true}},
      {"rcu_dereference", {kLoad, Order::kDependent, true}},
      {"rcu_assign_pointer", {kStore, Order::kRelease, true}},
      {"smp_store_mb", {kStore, Order::kThenFence, true}},
      {"smp_load_acquire", {kLoad, Order::kAcquire}},
      {"smp_store_release", {kStore, Order::kRelease}},
      {"atomic_read", {kLoad, Order::kRaw}},
      {"atomic_set", {kStore, Order::kRaw}},
      {"atomic_read_acquire", {kLoad, Order::kAcquire}},
      {"atomic_set_release", {kStore, Order::kRelease}},
      {"spin_is_locked", {kIsLocked, Order::kRaw}},
      {"spin_lock", {kLock, Order::kRaw}},
      {"spin_unlock", {kUnlock, Order::kRaw}},
      {"spin_trylock", {kTryLock, Order::kRaw}},
      {"smp_mb", {kFence, Order::kOrdered}},
      {"smp_rmb", {kFence, Order::kLoadLoad}},
      {"smp_wmb", {kFence, Order::kStoreStore}},
      {"smp_mb__before_atomic", {kFence, Order::kBeforeAtomic}},
      {"smp_mb__after_atomic", {kFence, Order::kAfterAtomic}},
      {"smp_mb__after_spinlock", {kFence, Order::kAfterLock}},
      {"smp_mb__after_unlock_lock", {kFence, Order::kAfterUnlockLock}},
      {"smp_acquire__after_ctrl_dep", {kFence, Order::kAfterControl}},
      {"barrier", {kFence, Order::kCompiler}},
      {"cpu_relax", {kFence, Order::kCompiler}},
      {"smp_mb__after_srcu_read_unlock", {kFence, Order::kAfterSrcuUnlock}},
      {"rcu_read_lock", {kFence, Order::kRcuLock}},
      {"rcu_read_unlock", {kFence, Order::kRcuUnlock}},
      {"synchronize_rcu", {kFence, Order::kRcuSync}},
      {"synchronize_rcu_expedited", {kFence, Order::kRcuSync}},
      {"srcu_read_lock", {kSrcuLock, Order::kRaw}},
      {"srcu_down_read", {kSrcuLock, Order::kRaw}},
      {"srcu_read_unlock", {kSrcuUnlock, Order::kRaw}},
      {"srcu_up_read", {kSrcuUnlock, Order::kRaw}},
      {"synchronize_srcu", {kSrcuSync, Order::kRaw}},
      {"synchronize_srcu_expedited", {kSrcuSync, Order::kRaw}}};
  return rows;
}

bool is_null_constant(const Expr& expr) {
  return expr.is<expr::Cast>() ? is_null_constant(expr.operands[0]) : constant_value(expr) == 0;
}

Expr primitive(const Call& call, const std::string& name) {
  Primitive row = primitives().at(name);
  call.require_arguments(row.operation == Operation::kFence ? 0
                                                            : 1 + value_operands(row.operation));
  std::vector<Expr> operands = call.arguments;
  if (row.takes_object) operands[0] = address_of_object(operands[0]);
  // It publishes nothing, so the kernel leaves the release out.
  if (name == "rcu_assign_pointer" && is_null_constant(operands[1]))
    row.order = Order::kNullRelease;
  return make_access(row.operation, row.order, std::move(operands), call.name.where);
}

// One that fails orders nothing, whatever its suffix.
Expr cmpxchg(std::vector<Expr> operands, Order order, Position where) {
  Expr access = make_access(Operation::kCas, order, std::move(operands), where);
  access.get<expr::Access>().failure_order = Order::kRaw;
  return access;
}

// atomic_inc, atomic_fetch_or, atomic_sub_return, atomic_dec_and_test, ...
std::optional<Expr> arithmetic(const Call& call, std::string name, Order order) {
  const Position where = call.name.where;
  const bool gives_old = remove_prefix(name, "fetch_");
  const bool tests_zero = remove_suffix(name, "_and_test");
  const bool tests_sign = remove_suffix(name, "_negative");
  const bool gives_new = remove_suffix(name, "_return") || tests_zero || tests_sign;
  const bool is_step = name == "inc" || name == "dec";
  if (is_step) name = name == "inc" ? "add" : "sub";
  if (!contains({"add", "sub", "and", "or", "xor", "andnot"}, name)) return std::nullopt;
  if (gives_new && name != "add" && name != "sub") return std::nullopt;
  if (!gives_old && !gives_new && order != Order::kOrdered) {
    throw Error(where, call.name.text +
                           " does not exist; only an atomic that returns a value has an order");
  }
  call.require_arguments(is_step ? 1 : 2);
  const Expr& address = call.arguments.back();
  if (!gives_new) {
    return fetch(name, gives_old ? order : Order::kNoReturn, address,
                 is_step ? make_int(1, where) : call.arguments[0], where);
  }
  std::vector<Expr> steps;
  const Expr amount = is_step ? make_int(1, where) : call.kept(0, steps);
  const Expr old = call.temporary();
  steps.push_back(assign_to(old, *fetch(name, order, address, amount, where)));
  Expr result = make_cast_like(make_binary(name == "add" ? Op::kAdd : Op::kSub, old, amount), old);
  if (tests_zero || tests_sign)
    result = make_binary(tests_zero ? Op::kEq : Op::kLt, std::move(result), make_int(0));
  steps.push_back(std::move(result));
  return in_turn(std::move(steps));
}

// atomic_add_unless and its kin: a raw read, and then a fully ordered cmpxchg for as long as the
// value is one that may be changed.
std::optional<Expr> conditional_update(const Call& call, const std::string& name) {
  const bool is_general = name == "add_unless" || name == "fetch_add_unless";
  if (!is_general &&
      !contains({"inc_not_zero", "inc_unless_negative", "dec_unless_positive", "dec_if_positive"},
                name))
    return std::nullopt;
  call.require_arguments(is_general ? 3 : 1);
  const Position where = call.name.where;
  std::vector<Expr> steps;
  const Expr address = call.kept(0, steps);
  const Expr amount = is_general ? call.kept(1, steps) : make_int(name.starts_with("inc") ? 1 : -1);
  const Expr limit = is_general ? call.kept(2, steps) : make_int(0);
  const Expr found = call.temporary();
  const Expr tried = call.temporary();
  const Expr changed = make_cast_like(make_binary(Op::kAdd, found, amount), found);

  Expr may_change = make_binary(Op::kNe, found, make_cast_like(limit, found));
  if (name == "inc_unless_negative") may_change = make_binary(Op::kGe, found, limit);
  if (name == "dec_unless_positive") may_change = make_binary(Op::kLe, found, limit);
  if (name == "dec_if_positive") may_change = make_binary(Op::kGe, changed, limit);

  // These two have the same loop on every architecture.
  if (!name.ends_with("_unless_negative") && !name.ends_with("_unless_positive"))
    steps.push_back(make_access(Operation::kFence, Order::kBeforeUnless, {}, where));
  steps.push_back(assign_to(found, make_access(Operation::kLoad, Order::kRaw, {address}, where)));
  Expr attempt =
      in_turn({assign_to(tried, found),
               assign_to(found, cmpxchg({address, tried, changed}, Order::kOrdered, where)),
               make_binary(Op::kNe, found, tried)});
  steps.push_back(make_spin(make_binary(Op::kLogicalAnd, may_change, std::move(attempt))));
  steps.push_back(name == "fetch_add_unless" ? found
                                             : (name == "dec_if_positive" ? changed : may_change));
  return in_turn(std::move(steps));
}

}  // namespace

std::optional<Expr> linux_call(const Call& call) {
  std::string name = call.name.text;
  if (remove_prefix(name, "atomic64_") || remove_prefix(name, "atomic_long_"))
    name.insert(0, "atomic_");
  if (primitives().contains(name)) return primitive(call, name);
  if (std::optional<Expr> bit = linux_bit_call(call)) return bit;
  const bool is_atomic = remove_prefix(name, "atomic_");
  if (std::optional<Expr> update = is_atomic ? conditional_update(call, name) : std::nullopt)
    return update;

  Order order = Order::kOrdered;
  if (remove_suffix(name, "_relaxed")) order = Order::kRaw;
  if (remove_suffix(name, "_acquire")) order = Order::kAcquire;
  if (remove_suffix(name, "_release")) order = Order::kRelease;
  if (name == "xchg") {
    call.require_arguments(2);
    return make_access(Operation::kExchange, order, call.arguments, call.name.where);
  }
  if (name == "cmpxchg" || name == "try_cmpxchg") {
    call.require_arguments(3);
    return name == "cmpxchg" ? cmpxchg(call.arguments, order, call.name.where)
                             : compare_exchange(call, order, Order::kRaw, false);
  }
  return is_atomic ? arithmetic(call, name, order) : std::nullopt;
}

Strings linux_names() {
  Strings names = words(
      "xchg cmpxchg try_cmpxchg atomic_xchg atomic_cmpxchg atomic_try_cmpxchg atomic_add "
      "atomic_sub "
      "atomic_inc atomic_dec atomic_add_return atomic_sub_return atomic_inc_return "
      "atomic_dec_return "
      "atomic_dec_and_test atomic_add_negative atomic_add_unless atomic_inc_not_zero "
      "set_bit clear_bit change_bit test_bit test_bit_acquire test_and_set_bit test_and_clear_bit "
      "test_and_change_bit test_and_set_bit_lock clear_bit_unlock call_rcu rcu_barrier kfree");
  for (const auto& [name, row] : primitives())
    names.push_back(name.ends_with("_once") ? upper_case(name) : name);
  return names;
}

}  // namespace fenceline
