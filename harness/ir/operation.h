// The memory operations of the portable language, and their orders.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/text.h"
#include "ir/state.h"

namespace fenceline {

enum class Operation {
  kLoad,
  kStore,
  kExchange,
  kCas,
  kFetchAdd,
  kFetchAnd,
  kFetchOr,
  kFetchXor,
  kFetchMin,
  kFetchMax,
  kFence,
  kFreeze,  // of a final field of Java's; to all else a store-store fence
  kSrcuLock,
  kSrcuUnlock,
  kSrcuSync,
  kLock,
  kUnlock,
  kTryLock,
  kIsLocked,
};

enum class Order {
  kPlain,
  kRaw,
  kDependent,
  kAcquire,
  kRelease,
  kAcqRel,
  kSeqCst,
  kOrdered,
  // Fences only.
  kCompiler,
  kLoadLoad,
  kLoadStore,
  kStoreStore,
  kStoreLoad,
  // Linux's fences that strengthen a neighbouring operation.
  kAroundAtomic,
  kAfterLock,
  kAfterUnlockLock,
  kBeforeUnless,  // what atomic_add_unless and its kin start with, even if they then give up
  kBeforeAtomic,  // each is one half of kAroundAtomic
  kAfterAtomic,
  kAfterSrcuUnlock,
  kAfterControl,  // a load-load fence that makes an acquire of the read which led to its branch
  // RCU's calls are fences too. So are SRCU's, once they are steps.
  kRcuLock,
  kRcuUnlock,
  kRcuSync,
  kSrcuLock,
  kSrcuUnlock,
  kSrcuSync,
  // A pair that acts as two full fences, with all the cost on one side.
  kLight,  // only stops the compiler
  kHeavy,  // makes every thread of the process execute a full fence
  // Linux's accesses that C++ lacks.
  kThenFence,    // a raw store and then a full fence
  kNullRelease,  // rcu_assign_pointer of NULL: a release to the kernel's model, but a raw store
  kNoReturn,     // a raw update that gives no value, so that no fence need order its read
};

std::string_view name_of(Operation operation);
std::string_view name_of(Order order);
std::optional<Operation> operation_named(std::string_view name);
std::optional<Order> order_named(std::string_view name);
Strings operation_names();

// The orders that mean something for `operation`; none for the operations on locks.
std::vector<Order> orders_of(Operation operation);
bool takes_order(Operation operation, Order order);

// How many operands follow the address.
int value_operands(Operation operation);
bool gives_value(Operation operation);
bool is_read_modify_write(Operation operation);

// What a read-modify-write other than a cas leaves in a location of that type.
int64_t updated(Operation operation, Type type, int64_t old, int64_t operand);

// The weakest order of a read-modify-write that is as strong as both.
Order strongest(Order a, Order b);

// What is left of a compare-and-swap's order when it fails, and so only reads.
Order order_on_failure(Order order);

// RCU, SRCU, and asking whether a lock is held.
bool is_only_the_kernels(Operation operation, Order order);

// Of RCU's calls or SRCU's.
constexpr bool is_rcu(Order order) { return order >= Order::kRcuLock && order <= Order::kSrcuSync; }
constexpr bool is_asymmetric(Order order) {
  return order == Order::kLight || order == Order::kHeavy;
}

}  // namespace fenceline
