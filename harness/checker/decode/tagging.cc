#include "checker/decode/tagging.h"

#include <fmt/format.h>

#include <map>
#include <utility>

namespace fenceline::model {
namespace {

// A full fence is all that store_load can be built from. Linux's strengthening fences promise
// nothing by themselves.
Tags cpp_tags(Order order) {
  static const std::map<Order, Tags> tags = {{Order::kPlain, tag::kPlain},
                                             {Order::kDependent, tag_named("CON")},
                                             {Order::kAcquire, tag_named("ACQ")},
                                             {Order::kRelease, tag_named("REL")},
                                             {Order::kAcqRel, tag_named("ACQ_REL")},
                                             {Order::kSeqCst, tag_named("SC")},
                                             {Order::kOrdered, tag_named("SC")},
                                             {Order::kStoreLoad, tag_named("SC")},
                                             {Order::kLight, tag_named("LIGHT")},
                                             {Order::kHeavy, tag_named("SC") | tag_named("HEAVY")},
                                             {Order::kLoadLoad, tag_named("LOAD_LOAD")},
                                             {Order::kLoadStore, tag_named("LOAD_STORE")},
                                             {Order::kStoreStore, tag_named("STORE_STORE")}};
  static const Tags relaxed = tag_named("RLX");
  const auto found = tags.find(order);
  return (found == tags.end() ? relaxed : found->second) | (order == Order::kPlain ? 0 : tag::kA);
}

Order write_half(Order order) {
  if (order == Order::kAcqRel) return Order::kRelease;
  return order == Order::kAcquire || order == Order::kDependent ? Order::kRaw : order;
}

void tag_for_cpp(step::Access& access) {
  if (access.is_fence()) {
    access.tags.fence =
        cpp_tags(access.order == Order::kDependent ? Order::kAcquire : access.order) |
        (access.freezes ? tag_named("FREEZE") : 0);
    return;
  }
  const Tags update = is_read_modify_write(access.operation) ? tag::kRmw : 0;
  Tags lock = 0;
  if (access.is_on_lock && access.operation != Operation::kLoad)
    lock = tag_named(access.operation == Operation::kStore ? "UL" : "LK");
  access.tags = {cpp_tags(order_on_failure(access.order)) | update | lock,
                 cpp_tags(write_half(access.order)) | update | lock,
                 cpp_tags(access.failure_order) | lock};
}

Unknown not_the_kernels(const step::Access& access, Position where) {
  return {Unknown::Reason::kNotTheKernels,
          {.where = where},
          fmt::format("{} {}", name_of(access.order), name_of(access.operation))};
}

Tags kernel_fence(const step::Access& access, Position where) {
  static const std::map<Order, Tags> tags = {
      {Order::kRaw, 0},
      {Order::kBeforeUnless, 0},
      {Order::kCompiler, tag_named("Barrier")},
      {Order::kLoadLoad, tag_named("Rmb")},
      {Order::kStoreStore, tag_named("Wmb")},
      {Order::kSeqCst, tag_named("MB")},
      {Order::kOrdered, tag_named("MB")},
      {Order::kStoreLoad, tag_named("MB")},
      {Order::kAroundAtomic, tag_named("Before-atomic") | tag_named("After-atomic")},
      {Order::kBeforeAtomic, tag_named("Before-atomic")},
      {Order::kAfterAtomic, tag_named("After-atomic")},
      {Order::kAfterLock, tag_named("After-spinlock")},
      {Order::kAfterUnlockLock, tag_named("After-unlock-lock")},
      {Order::kAfterControl, tag_named("Rmb") | tag_named("After-ctrl-dep")},
      {Order::kAfterSrcuUnlock, tag_named("After-srcu-read-unlock")}};
  if (!tags.contains(access.order)) throw not_the_kernels(access, where);
  return tags.at(access.order);
}

// As tools/memory-model/Documentation/herd-representation.txt has them.
void tag_for_kernel(step::Access& access, Position where) {
  static const Tags once = tag_named("ONCE");
  static const Tags acquire = tag_named("ACQUIRE");
  static const Tags release = tag_named("RELEASE");
  if (access.operation == Operation::kFence) {
    access.tags.fence = kernel_fence(access, where);
  } else if (access.is_on_lock) {
    const bool only_looks = access.operation == Operation::kLoad;
    access.tags = {
        only_looks ? tag_named("RL") | once : tag_named("LKR") | acquire,
        access.operation == Operation::kStore ? tag_named("UL") | release : tag_named("LKW") | once,
        tag_named(only_looks ? "RU" : "LF") | once};
  } else if (access.order == Order::kPlain) {
    access.tags = {tag::kPlain, tag::kPlain};
  } else {
    if (access.order == Order::kSeqCst) throw not_the_kernels(access, where);
    const Tags update = is_read_modify_write(access.operation) ? tag::kRmw : 0;
    const Tags unread = access.order == Order::kNoReturn ? tag_named("NORETURN") : 0;
    const bool releases =
        write_half(access.order) == Order::kRelease || access.order == Order::kNullRelease;
    access.tags = {
        (order_on_failure(access.order) == Order::kAcquire ? acquire : once) | update | unread,
        (releases ? release : once) | update,
        (access.failure_order == Order::kAcquire ? acquire : once) | update};
  }
}

}  // namespace

Tags rcu_tag(Order order) {
  if (!is_rcu(order)) return 0;
  return tag::kRcuLock << (static_cast<unsigned>(order) - static_cast<unsigned>(Order::kRcuLock));
}

// An ordered access is one between two full fences. Linux's cmpxchg has them only if it succeeds.
void tag_accesses(Routine& routine, Model::Dialect dialect) {
  const bool is_kernels = dialect == Model::Dialect::kKernel;
  const Tags full = is_kernels ? tag_named("MB") : cpp_tags(Order::kSeqCst);
  for (Step& step : std::exchange(routine.steps, {})) {
    auto* access = step.as<step::Access>();
    if (access == nullptr) {
      routine.steps.push_back(std::move(step));
      continue;
    }
    access->tags.fence = rcu_tag(access->order);
    if (access->tags.fence == 0)
      is_kernels ? tag_for_kernel(*access, step.where) : tag_for_cpp(*access);
    bool is_ordered = !access->is_fence() && access->order == Order::kOrdered;
    if (is_ordered && access->operation == Operation::kCas &&
        access->failure_order == Order::kRaw && access->wrote == kNoRegister) {
      access->tags.fence = full;
      is_ordered = false;
    }
    const bool is_followed =
        is_ordered || (!access->is_fence() && access->order == Order::kThenFence);
    const Step fence{fence_of(full), {}, kNoRegister, step.where};
    if (is_ordered) routine.steps.push_back(fence);
    routine.steps.push_back(std::move(step));
    if (is_followed) routine.steps.push_back(fence);
  }
}

}  // namespace fenceline::model
