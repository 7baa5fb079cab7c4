#include "commands/convert/c_calls.h"

#include <fmt/format.h>

#include <map>

namespace fenceline {
namespace {

std::string memory_order(Order order) {
  if (order == Order::kRaw || order >= Order::kThenFence) return "memory_order_relaxed";
  if (order == Order::kDependent) return "memory_order_consume";
  return fmt::format("memory_order_{}", name_of(order == Order::kOrdered ? Order::kSeqCst : order));
}

// The weakest of C's fences that does the job, with the exact one in a comment that Fenceline
// reads.
std::string c11_fence(Order order, Strings& warnings) {
  static const std::map<Order, Order> stand_ins = {
      {Order::kCompiler, Order::kRaw},       {Order::kLoadLoad, Order::kAcquire},
      {Order::kLoadStore, Order::kAcquire},  {Order::kStoreStore, Order::kRelease},
      {Order::kStoreLoad, Order::kSeqCst},   {Order::kAroundAtomic, Order::kSeqCst},
      {Order::kAfterLock, Order::kSeqCst},   {Order::kAfterUnlockLock, Order::kSeqCst},
      {Order::kBeforeUnless, Order::kRaw},   {Order::kBeforeAtomic, Order::kSeqCst},
      {Order::kAfterAtomic, Order::kSeqCst}, {Order::kLight, Order::kSeqCst},
      {Order::kHeavy, Order::kSeqCst}};
  if (!stand_ins.contains(order))
    return fmt::format("atomic_thread_fence({})", memory_order(order));
  const std::string warning = fmt::format("C has no {} fence; herd will read the stronger {}",
                                          name_of(order), name_of(stand_ins.at(order)));
  if (stand_ins.at(order) != Order::kRaw && !contains(warnings, warning))
    warnings.push_back(warning);
  return fmt::format("atomic_thread_fence({} /* fenceline: {} */)",
                     memory_order(stand_ins.at(order)), name_of(order));
}

}  // namespace

std::string c11_call_text(const Expr& call, const Strings& arguments, Strings& warnings) {
  const auto& access = call.get<expr::Access>();
  if (access.operation == Operation::kFence) return c11_fence(access.order, warnings);
  if (access.operation == Operation::kFreeze)
    throw Error(call.where, "C has no final fields, so it cannot say freeze");
  if (access.operation == Operation::kCas) {
    return fmt::format("atomic_compare_exchange_{}_explicit({}, {}, {})",
                       access.is_weak ? "weak" : "strong", join(arguments, ", "),
                       memory_order(access.order), memory_order(access.failure_order));
  }
  return fmt::format("atomic_{}_explicit({}, {})", name_of(access.operation), join(arguments, ", "),
                     memory_order(access.order));
}

std::string linux_call_text(const Expr& call, const Strings& arguments) {
  const auto& access = call.get<expr::Access>();
  using enum Operation;
  static const std::map<std::pair<Operation, Order>, std::string> calls = {
      {{kLoad, Order::kRaw}, "READ_ONCE(*"},
      {{kLoad, Order::kDependent}, "rcu_dereference(*"},
      {{kLoad, Order::kAcquire}, "smp_load_acquire("},
      {{kStore, Order::kRaw}, "WRITE_ONCE(*"},
      {{kStore, Order::kRelease}, "smp_store_release("},
      {{kStore, Order::kThenFence}, "smp_store_mb(*"},
      {{kLock, Order::kRaw}, "spin_lock("},
      {{kUnlock, Order::kRaw}, "spin_unlock("},
      {{kTryLock, Order::kRaw}, "spin_trylock("},
      {{kFence, Order::kOrdered}, "smp_mb("},
      {{kFence, Order::kSeqCst}, "smp_mb("},
      {{kFence, Order::kLoadLoad}, "smp_rmb("},
      {{kFence, Order::kStoreStore}, "smp_wmb("},
      {{kFence, Order::kCompiler}, "barrier("},
      {{kFence, Order::kAroundAtomic}, "smp_mb__before_atomic(); smp_mb__after_atomic("},
      {{kFence, Order::kAfterAtomic}, "smp_mb__after_atomic("},
      {{kFence, Order::kBeforeAtomic}, "smp_mb__before_atomic("},
      {{kFence, Order::kAfterSrcuUnlock}, "smp_mb__after_srcu_read_unlock("},
      {{kFence, Order::kAfterControl}, "smp_acquire__after_ctrl_dep("},
      {{kFence, Order::kRcuLock}, "rcu_read_lock("},
      {{kFence, Order::kRcuUnlock}, "rcu_read_unlock("},
      {{kFence, Order::kRcuSync}, "synchronize_rcu("},
      {{kSrcuLock, Order::kRaw}, "srcu_read_lock("},
      {{kSrcuUnlock, Order::kRaw}, "srcu_read_unlock("},
      {{kSrcuSync, Order::kRaw}, "synchronize_srcu("},
      {{kIsLocked, Order::kRaw}, "spin_is_locked("},
      {{kStore, Order::kNullRelease}, "rcu_assign_pointer(*"},
      {{kFence, Order::kAfterLock}, "smp_mb__after_spinlock("},
      {{kFence, Order::kAfterUnlockLock}, "smp_mb__after_unlock_lock("}};
  static const std::map<Order, std::string> suffixes = {{Order::kRaw, "_relaxed"},
                                                        {Order::kAcquire, "_acquire"},
                                                        {Order::kRelease, "_release"},
                                                        {Order::kOrdered, ""}};
  if (const auto found = calls.find({access.operation, access.order}); found != calls.end()) {
    return found->second + join(arguments, ", ") + ")";
  }
  if (access.order == Order::kNoReturn) {
    return fmt::format("atomic_{}({}, {})", name_of(access.operation).substr(6), arguments[1],
                       arguments[0]);
  }
  if (!is_read_modify_write(access.operation) || !suffixes.contains(access.order) ||
      access.is_weak || access.operation >= kFetchMin) {
    throw Error(call.where, fmt::format("the kernel has no {} {}; remove linux:, or give --arch",
                                        name_of(access.order), name_of(access.operation)));
  }
  const std::string& suffix = suffixes.at(access.order);
  if (access.operation == kExchange || access.operation == kCas) {
    return fmt::format("{}xchg{}({})", access.operation == kCas ? "cmp" : "", suffix,
                       join(arguments, ", "));
  }
  return fmt::format("atomic_{}{}({}, {})", name_of(access.operation), suffix, arguments[1],
                     arguments[0]);
}

}  // namespace fenceline
