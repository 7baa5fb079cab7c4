// The parts of LLVM's libc++ that synchronise inside the library, where nothing is instrumented.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <climits>

#include "checker/hooks/hook.h"
#include "checker/hooks/locks.h"

namespace fenceline::replay {
namespace {

// The layout of std::__shared_weak_count. Each count is one less than the number of owners.
struct SharedCounts {
  void (**virtuals)(SharedCounts*);
  long strong;
  long weak;
};
constexpr int kOnZeroSharedWeak = 4;

Access on_long(Action action, Order order, uint64_t operand = 0, uint64_t expected = 0) {
  return on_word(action, order, operand, expected, 8);
}

// Atomics of any size are waited on through one word, which each notification changes.
uint32_t* epoch() {
  static uint32_t word = 0;
  return &word;
}

}  // namespace

FENCELINE_HOOK void fenceline_hook_release_weak(SharedCounts* counts) {
  const Word old = atomic_access(address_of(&counts->weak),
                                 on_long(Action::kAdd, Order::kAcqRel, -1), FENCELINE_CALLER)
                       .old;
  if (old == 0) counts->virtuals[kOnZeroSharedWeak](counts);
}

FENCELINE_HOOK SharedCounts* fenceline_hook_lock_weak(SharedCounts* counts) {
  const uintptr_t strong = address_of(&counts->strong);
  auto seen = static_cast<uint64_t>(
      atomic_access(strong, on_long(Action::kLoad, Order::kSeqCst), FENCELINE_CALLER).old);
  while (seen != ~uint64_t{0}) {
    const Outcome outcome =
        atomic_access(strong, on_long(Action::kCompareExchange, Order::kSeqCst, seen + 1, seen),
                      FENCELINE_CALLER);
    if (outcome.has_succeeded) return counts;
    seen = outcome.old;
  }
  return nullptr;
}

FENCELINE_HOOK void fenceline_hook_call_once_with(unsigned long* flag, void* argument,
                                                  void (*function)(void*)) {
  run_once(flag, sizeof *flag, ~uint64_t{0}, function, argument);
}

FENCELINE_HOOK bool fenceline_hook_try_to_read(pthread_rwlock_t* lock) {
  return pthread_rwlock_tryrdlock(lock) == 0;
}
FENCELINE_HOOK bool fenceline_hook_try_to_write(pthread_rwlock_t* lock) {
  return pthread_rwlock_trywrlock(lock) == 0;
}

FENCELINE_HOOK uint32_t fenceline_hook_monitor_atomic() {
  const InCall call("atomic wait");
  return atomic_access(address_of(epoch()), on_word(Action::kLoad, Order::kAcquire)).old;
}
FENCELINE_HOOK void fenceline_hook_wait_on_atomic(const void* /*atomic*/, uint32_t seen) {
  syscall(SYS_futex, epoch(), FUTEX_WAIT, seen, nullptr);
}
FENCELINE_HOOK void fenceline_hook_notify_atomic() {
  const InCall call("atomic notify");
  atomic_access(address_of(epoch()), on_word(Action::kAdd, Order::kRelease, 1));
  syscall(SYS_futex, epoch(), FUTEX_WAKE, INT_MAX);
}

}  // namespace fenceline::replay
