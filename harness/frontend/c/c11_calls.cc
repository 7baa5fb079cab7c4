// The functions of <stdatomic.h>.
#include <fmt/format.h>

#include "frontend/c/c_library.h"
#include "frontend/c/typing.h"

namespace fenceline {
namespace {

Order c11_order(const Expr& argument, Operation operation) {
  const std::string name = replace_all(argument.name(), "memory_order_", "");
  const std::optional<Order> order = order_named(name);
  Strings names;
  for (const char* each : {"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"}) {
    if (takes_order(operation, *order_named(each)))
      names.push_back(std::string("memory_order_") + each);
  }
  if (!order || !argument.is<expr::Register>()) {
    throw Error(argument.where, "expected an order; " + suggest(argument.name(), names));
  }
  if (!takes_order(operation, *order) || *order == Order::kPlain) {
    throw Error(argument.where,
                fmt::format("a {} cannot be {}; its orders are {}", name_of(operation), name,
                            replace_all(join(names, ", "), "memory_order_", "")));
  }
  return *order;
}

// A call with its orders left off is seq_cst.
class Orders {
 public:
  Orders(const Call& call, bool is_explicit) : call_(call), is_explicit_(is_explicit) {}

  // The order after that many other arguments.
  [[nodiscard]] Order after(size_t operands, Operation operation, size_t orders = 1) const {
    call_.require_arguments(operands + (is_explicit_ ? orders : 0));
    return is_explicit_ ? c11_order(call_.arguments[operands], operation) : Order::kSeqCst;
  }

 private:
  const Call& call_;
  bool is_explicit_;
};

std::optional<Expr> flag_call(const Call& call, const std::string& name, const Orders& orders) {
  if (!contains({"flag_test_and_set", "flag_clear", "flag_test"}, name)) return std::nullopt;
  Operation operation = name == "flag_clear" ? Operation::kStore : Operation::kExchange;
  if (name == "flag_test") operation = Operation::kLoad;
  const Order order = orders.after(1, operation);
  std::vector<Expr> operands = {call.arguments[0]};
  if (operation != Operation::kLoad)
    operands.push_back(make_int(operation == Operation::kStore ? 0 : 1));
  return make_access(operation, order, std::move(operands), call.name.where);
}

}  // namespace

std::optional<Expr> c11_call(const Call& call) {
  const Position where = call.name.where;
  const std::vector<Expr>& arguments = call.arguments;
  std::string name = call.name.text;
  if (contains({"lock", "unlock", "mtx_lock", "mtx_unlock"}, name)) {
    call.require_arguments(1);
    return make_access(name.ends_with("unlock") ? Operation::kUnlock : Operation::kLock,
                       Order::kRaw, arguments, where);
  }
  if (!remove_prefix(name, "atomic_")) return std::nullopt;
  if (name == "thread_fence" || name == "signal_fence") {
    const Order order = Orders(call, true).after(0, Operation::kFence);
    return make_access(Operation::kFence, name == "thread_fence" ? order : Order::kCompiler, {},
                       where);
  }
  if (name == "init") {
    call.require_arguments(2);
    return meant_to_be_plain(make_access(Operation::kStore, Order::kPlain, arguments, where));
  }
  const bool is_explicit = remove_suffix(name, "_explicit");
  const Orders orders(call, is_explicit);
  if (name == "compare_exchange_strong" || name == "compare_exchange_weak") {
    const Order success = orders.after(3, Operation::kCas, 2);
    return compare_exchange(call, success,
                            is_explicit ? c11_order(arguments[4], Operation::kLoad) : success,
                            name.ends_with("weak"));
  }
  if (contains({"load", "store", "exchange"}, name)) {
    const Operation operation = operation_named(name).value();
    const long operands = 1 + value_operands(operation);
    const Order order = orders.after(operands, operation);
    return make_typed(
        make_access(operation, order, {arguments.begin(), arguments.begin() + operands}, where));
  }
  if (!remove_prefix(name, "fetch_")) return flag_call(call, name, orders);
  if (!contains({"add", "sub", "and", "or", "xor", "min", "max"}, name)) return std::nullopt;
  const Order order = orders.after(2, Operation::kExchange);
  return make_typed(fetch(name, order, arguments[0], arguments[1], where).value());
}

Strings c11_names() {
  Strings names = {"atomic_thread_fence", "atomic_signal_fence", "atomic_init"};
  for (const std::string& name : words(
           "load store exchange compare_exchange_strong compare_exchange_weak fetch_add fetch_sub "
           "fetch_and fetch_or fetch_xor fetch_min fetch_max flag_test_and_set flag_clear")) {
    names.insert(names.end(), {"atomic_" + name, "atomic_" + name + "_explicit"});
  }
  return names;
}

}  // namespace fenceline
