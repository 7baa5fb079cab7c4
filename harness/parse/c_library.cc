#include "parse/c_library.h"

#include <fmt/format.h>

#include <map>

namespace fenceline {
namespace {

void require_arguments(const Call& call, size_t count) {
  if (call.arguments.size() == count) return;
  throw Error(call.name.where,
              fmt::format("{} takes {} argument{}", call.name.text, count, count == 1 ? "" : "s"));
}

bool is_dereference(const Expr& expr) {
  return expr.kind == Expr::Kind::kAccess && expr.operation == Operation::kLoad &&
         expr.order == Order::kPlain;
}

// READ_ONCE and its kin take the object, not its address.
Expr address_of_object(const Expr& object) {
  if (!is_dereference(object)) throw Error(object.where, "expected a location, as in *x");
  return object.operands[0];
}

Expr then(Expr first, Expr second) { return make_binary(",", std::move(first), std::move(second)); }

// On failure it writes what it found through `expected`.
Expr compare_exchange(const Call& call, Order success, Order failure) {
  const Position where = call.name.where;
  const Expr expected = dereference(call.arguments[1]);
  const Expr wanted = call.temporary();
  const Expr found = call.temporary();
  Expr cas =
      make_access(Operation::kCas, success, {call.arguments[0], wanted, call.arguments[2]}, where);
  cas.failure_order = failure;
  const Expr outcome{.kind = Expr::Kind::kChoice,
                     .where = where,
                     .operands = {make_binary("==", found, wanted), make_number(1),
                                  then(assign_to(expected, found), make_number(0))}};
  return then(then(assign_to(wanted, expected), assign_to(found, std::move(cas))), outcome);
}

// fetch_add and the others, by the name of their arithmetic.
std::optional<Expr> fetch(const std::string& arithmetic, Order order, const Expr& address,
                          Expr value, Position where) {
  if (arithmetic == "sub") value = make_unary("-", std::move(value), where);
  if (arithmetic == "andnot") value = make_unary("~", std::move(value), where);
  const std::string name = arithmetic == "sub" ? "add" : replace_all(arithmetic, "andnot", "and");
  const std::optional<Operation> operation = operation_named("fetch_" + name);
  if (!operation) return std::nullopt;
  return make_access(*operation, order, {address, std::move(value)}, where);
}

Order c11_order(const Expr& argument, Operation operation) {
  const std::optional<Order> order = order_named(replace_all(argument.name, "memory_order_", ""));
  if (!order || argument.kind != Expr::Kind::kRegister) {
    throw Error(argument.where, "expected an order, such as memory_order_acquire");
  }
  if (!takes_order(operation, *order) || *order == Order::kPlain) {
    throw Error(argument.where,
                fmt::format("a {} cannot be {}", name_of(operation), name_of(*order)));
  }
  return *order;
}

std::optional<Expr> linux_access(const Call& call) {
  struct Row {
    Operation operation;
    Order order;
    bool takes_object;
  };
  using enum Operation;
  static const std::map<std::string, Row> rows = {
      {"read_once", {kLoad, Order::kRaw, true}},
      {"write_once", {kStore, Order::kRaw, true}},
      {"rcu_dereference", {kLoad, Order::kDependent, true}},
      {"rcu_assign_pointer", {kStore, Order::kRelease, true}},
      {"smp_store_mb", {kStore, Order::kRaw, true}},
      {"smp_load_acquire", {kLoad, Order::kAcquire, false}},
      {"smp_store_release", {kStore, Order::kRelease, false}},
      {"atomic_read", {kLoad, Order::kRaw, false}},
      {"atomic_set", {kStore, Order::kRaw, false}},
      {"atomic_read_acquire", {kLoad, Order::kAcquire, false}},
      {"atomic_set_release", {kStore, Order::kRelease, false}},
      {"spin_is_locked", {kLoad, Order::kRaw, false}},
      {"spin_lock", {kLock, Order::kRaw, false}},
      {"spin_unlock", {kUnlock, Order::kRaw, false}},
      {"spin_trylock", {kTryLock, Order::kRaw, false}},
      {"smp_mb", {kFence, Order::kOrdered, false}},
      {"smp_rmb", {kFence, Order::kLoadLoad, false}},
      {"smp_wmb", {kFence, Order::kStoreStore, false}},
      {"smp_mb__before_atomic", {kFence, Order::kAroundAtomic, false}},
      {"smp_mb__after_atomic", {kFence, Order::kAroundAtomic, false}},
      {"smp_mb__after_spinlock", {kFence, Order::kAfterLock, false}},
      {"smp_mb__after_unlock_lock", {kFence, Order::kAfterUnlockLock, false}},
      {"barrier", {kFence, Order::kCompiler, false}},
      {"rcu_read_lock", {kFence, Order::kCompiler, false}},
      {"rcu_read_unlock", {kFence, Order::kCompiler, false}}};
  const auto found = rows.find(call.name.text);
  if (found == rows.end()) return std::nullopt;
  const Row& row = found->second;
  require_arguments(call, row.operation == kFence ? 0 : 1 + value_operands(row.operation));
  std::vector<Expr> operands = call.arguments;
  if (row.takes_object) operands[0] = address_of_object(operands[0]);
  Expr access = make_access(row.operation, row.order, std::move(operands), call.name.where);
  if (call.name.text != "smp_store_mb") return access;
  return then(std::move(access), make_access(kFence, Order::kOrdered, {}, call.name.where));
}

// atomic_inc, atomic_fetch_or, atomic_sub_return, atomic_dec_and_test, ...
std::optional<Expr> linux_arithmetic(const Call& call, std::string name, Order order) {
  const Position where = call.name.where;
  const bool gives_old = remove_prefix(name, "fetch_");
  const bool tests_zero = remove_suffix(name, "_and_test");
  const bool tests_sign = remove_suffix(name, "_negative");
  const bool gives_new = remove_suffix(name, "_return") || tests_zero || tests_sign;
  const bool is_step = name == "inc" || name == "dec";
  if (is_step) name = name == "inc" ? "add" : "sub";
  if (!contains({"add", "sub", "and", "or", "xor", "andnot"}, name)) return std::nullopt;
  require_arguments(call, is_step ? 1 : 2);
  const Expr amount = is_step ? make_number(1, where) : call.arguments[0];
  const Expr& address = call.arguments.back();
  // One that returns nothing orders nothing.
  if (!gives_new) return fetch(name, gives_old ? order : Order::kRaw, address, amount, where);
  if (name != "add" && name != "sub") return std::nullopt;
  const Expr kept = has_effects(amount) ? call.temporary() : amount;
  Expr result =
      make_binary(name == "add" ? "+" : "-", *fetch(name, order, address, kept, where), kept);
  if (tests_zero || tests_sign) {
    result = make_binary(tests_zero ? "==" : "<", std::move(result), make_number(0));
  }
  return has_effects(amount) ? then(assign_to(kept, amount), std::move(result)) : result;
}

}  // namespace

Expr dereference(Expr pointer) {
  if (pointer.kind == Expr::Kind::kUnary && pointer.name == "&") return pointer.operands[0];
  const Position where = pointer.where;
  return make_access(Operation::kLoad, Order::kPlain, {std::move(pointer)}, where);
}

Expr assign_to(const Expr& target, Expr value) {
  if (target.kind == Expr::Kind::kRegister) {
    return make_assign(target.name, std::move(value), target.where);
  }
  return make_access(Operation::kStore, Order::kPlain,
                     {address_of_object(target), std::move(value)}, target.where);
}

std::optional<Expr> c11_call(const Call& call) {
  const Position where = call.name.where;
  const std::vector<Expr>& arguments = call.arguments;
  std::string name = call.name.text;
  if (contains({"lock", "unlock", "mtx_lock", "mtx_unlock"}, name)) {
    require_arguments(call, 1);
    return make_access(name.ends_with("unlock") ? Operation::kUnlock : Operation::kLock,
                       Order::kRaw, arguments, where);
  }
  if (!remove_prefix(name, "atomic_")) return std::nullopt;
  if (name == "thread_fence" || name == "signal_fence") {
    require_arguments(call, 1);
    const Order order = c11_order(arguments[0], Operation::kFence);
    return make_access(Operation::kFence, name == "thread_fence" ? order : Order::kCompiler, {},
                       where);
  }
  const bool is_explicit = remove_suffix(name, "_explicit");
  const auto order_at = [&](size_t index, Operation operation) {
    return is_explicit ? c11_order(arguments[index], operation) : Order::kSeqCst;
  };
  // A weak one that never fails for no reason is still a weak one.
  if (name == "compare_exchange_strong" || name == "compare_exchange_weak") {
    require_arguments(call, is_explicit ? 5 : 3);
    return compare_exchange(call, order_at(3, Operation::kCas), order_at(4, Operation::kLoad));
  }
  if (contains({"load", "store", "exchange"}, name)) {
    const Operation operation = operation_named(name).value();
    const long operands = 1 + value_operands(operation);
    require_arguments(call, operands + (is_explicit ? 1 : 0));
    return make_access(operation, order_at(operands, operation),
                       {arguments.begin(), arguments.begin() + operands}, where);
  }
  // The kernel has functions of the same names, which take the address last.
  const bool is_kernels =
      !is_explicit && (arguments.size() != 2 || named_location(arguments[0]).empty());
  if (is_kernels || !remove_prefix(name, "fetch_")) return std::nullopt;
  require_arguments(call, is_explicit ? 3 : 2);
  return fetch(name, order_at(2, Operation::kFetchAdd), arguments[0], arguments[1], where);
}

std::optional<Expr> linux_call(const Call& original) {
  Call call = original;
  std::string& full_name = call.name.text;
  if (remove_prefix(full_name, "atomic64_") || remove_prefix(full_name, "atomic_long_")) {
    full_name.insert(0, "atomic_");
  }
  if (std::optional<Expr> access = linux_access(call)) return access;

  std::string name = full_name;
  Order order = Order::kOrdered;
  if (remove_suffix(name, "_relaxed")) order = Order::kRaw;
  if (remove_suffix(name, "_acquire")) order = Order::kAcquire;
  if (remove_suffix(name, "_release")) order = Order::kRelease;
  const bool is_atomic = remove_prefix(name, "atomic_");
  if (name == "try_cmpxchg") {
    require_arguments(call, 3);
    return compare_exchange(call, order, Order::kRaw);
  }
  if (name == "xchg" || name == "cmpxchg") {
    require_arguments(call, name == "xchg" ? 2 : 3);
    Expr access = make_access(name == "xchg" ? Operation::kExchange : Operation::kCas, order,
                              call.arguments, call.name.where);
    access.failure_order = Order::kRaw;
    return access;
  }
  return is_atomic ? linux_arithmetic(call, name, order) : std::nullopt;
}

}  // namespace fenceline
