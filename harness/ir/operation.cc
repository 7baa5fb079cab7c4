#include "ir/operation.h"

#include <algorithm>
#include <array>

namespace fenceline {
namespace {

constexpr std::array<std::string_view, 19> kOperationNames = {
    "load",      "store",     "exchange",  "cas",      "fetch_add", "fetch_and", "fetch_or",
    "fetch_xor", "fetch_min", "fetch_max", "fence",    "freeze",    "srcu_lock", "srcu_unlock",
    "srcu_sync", "lock",      "unlock",    "try_lock", "is_locked"};

constexpr std::array<std::string_view, 32> kOrderNames = {
    "plain",         "raw",           "dependent",    "acquire",
    "release",       "acq_rel",       "seq_cst",      "ordered",
    "compiler",      "load_load",     "load_store",   "store_store",
    "store_load",    "around_atomic", "after_lock",   "after_unlock_lock",
    "before_unless", "before_atomic", "after_atomic", "after_srcu_unlock",
    "after_control", "rcu_lock",      "rcu_unlock",   "rcu_sync",
    "srcu_lock",     "srcu_unlock",   "srcu_sync",    "light",
    "heavy",         "then_fence",    "null_release", "no_return"};

template <typename Enum, size_t N>
std::optional<Enum> find_named(const std::array<std::string_view, N>& names,
                               std::string_view name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string_view name_of(Operation operation) {
  return kOperationNames.at(static_cast<size_t>(operation));
}

std::string_view name_of(Order order) { return kOrderNames.at(static_cast<size_t>(order)); }

std::optional<Operation> operation_named(std::string_view name) {
  return find_named<Operation>(kOperationNames, name);
}

std::optional<Order> order_named(std::string_view name) {
  if (name == "relaxed") return Order::kRaw;
  if (name == "consume") return Order::kDependent;
  return find_named<Order>(kOrderNames, name);
}

Strings operation_names() { return {kOperationNames.begin(), kOperationNames.end()}; }

std::vector<Order> orders_of(Operation operation) {
  using enum Order;
  switch (operation) {
    case Operation::kLoad:
      return {kPlain, kRaw, kDependent, kAcquire, kSeqCst, kOrdered};
    case Operation::kStore:
      return {kPlain, kRaw, kRelease, kSeqCst, kOrdered, kThenFence, kNullRelease};
    case Operation::kFence:
      return {kRaw,          kDependent,    kAcquire,      kRelease,         kAcqRel,
              kSeqCst,       kOrdered,      kCompiler,     kLoadLoad,        kLoadStore,
              kStoreStore,   kStoreLoad,    kAroundAtomic, kAfterLock,       kAfterUnlockLock,
              kBeforeUnless, kBeforeAtomic, kAfterAtomic,  kAfterSrcuUnlock, kAfterControl,
              kRcuLock,      kRcuUnlock,    kRcuSync,      kLight,           kHeavy};
    case Operation::kFetchAdd:
    case Operation::kFetchAnd:
    case Operation::kFetchOr:
    case Operation::kFetchXor:
      return {kRaw, kDependent, kAcquire, kRelease, kAcqRel, kSeqCst, kOrdered, kNoReturn};
    default:
      if (operation > Operation::kFence) return {};
      return {kRaw, kDependent, kAcquire, kRelease, kAcqRel, kSeqCst, kOrdered};
  }
}

bool takes_order(Operation operation, Order order) {
  const std::vector<Order> orders = orders_of(operation);
  return std::find(orders.begin(), orders.end(), order) != orders.end();
}

int value_operands(Operation operation) {
  if (operation == Operation::kCas) return 2;
  return operation == Operation::kStore || operation == Operation::kSrcuUnlock ||
                 is_read_modify_write(operation)
             ? 1
             : 0;
}

bool gives_value(Operation operation) {
  return operation == Operation::kLoad || operation == Operation::kTryLock ||
         operation == Operation::kIsLocked || operation == Operation::kSrcuLock ||
         is_read_modify_write(operation);
}

bool is_read_modify_write(Operation operation) {
  return operation >= Operation::kExchange && operation <= Operation::kFetchMax;
}

int64_t updated(Operation operation, Type type, int64_t old, int64_t operand) {
  const auto a = static_cast<uint64_t>(type.wrap(old));
  const auto b = static_cast<uint64_t>(type.wrap(operand));
  const bool is_less = type.is_signed ? type.wrap(old) < type.wrap(operand) : a < b;
  switch (operation) {
    case Operation::kFetchAdd:
      return type.wrap(static_cast<int64_t>(a + b));
    case Operation::kFetchAnd:
      return static_cast<int64_t>(a & b);
    case Operation::kFetchOr:
      return static_cast<int64_t>(a | b);
    case Operation::kFetchXor:
      return static_cast<int64_t>(a ^ b);
    case Operation::kFetchMin:
      return static_cast<int64_t>(is_less ? a : b);
    case Operation::kFetchMax:
      return static_cast<int64_t>(is_less ? b : a);
    default:
      return operand;
  }
}

Order strongest(Order a, Order b) {
  const auto [weaker, stronger] = std::minmax(a, b);
  const bool acquires = weaker == Order::kDependent || weaker == Order::kAcquire;
  return stronger == Order::kRelease && acquires ? Order::kAcqRel : stronger;
}

Order order_on_failure(Order order) {
  if (order == Order::kRelease || order >= Order::kThenFence) return Order::kRaw;
  return order == Order::kAcqRel ? Order::kAcquire : order;
}

bool is_only_the_kernels(Operation operation, Order order) {
  return (order >= Order::kAfterSrcuUnlock && order <= Order::kSrcuSync) ||
         (operation > Operation::kFreeze && operation < Operation::kLock) ||
         operation == Operation::kIsLocked;
}

}  // namespace fenceline
