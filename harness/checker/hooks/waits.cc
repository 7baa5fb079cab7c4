// Condition variables, futexes and barriers, as checker/library describes them.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>

#include "checker/hooks/clock.h"
#include "checker/hooks/host.h"
#include "checker/hooks/locks.h"
#include "checker/library/waits.h"
#include "checker/replay/board.h"

namespace fenceline::replay {
namespace {

using library::kMostSleepers;

int wait_for_condition(pthread_cond_t* condition, pthread_mutex_t* mutex,
                       const timespec* deadline) {
  const InCall call("wait");
  read_bytes(condition, 1, address_of(condition));
  const int error = library::wait_for_condition(host, address_of(condition), address_of(mutex),
                                                deadline != nullptr);
  if (error == ETIMEDOUT) time_out(*deadline);
  return error;
}

int notify(pthread_cond_t* condition, int most) {
  if (!is_programs_call()) return 0;
  const InCall call(most == 1 ? "notify_one" : "notify_all");
  read_bytes(condition, 1, address_of(condition));
  return library::notify(host, address_of(condition), most);
}

long futex(uint32_t* word, int operation, uint32_t value, const timespec* time, uint32_t bits) {
  const long result =
      library::futex(host, address_of(word), operation, value, time != nullptr, bits);
  const bool is_deadline = (operation & FUTEX_CMD_MASK) == FUTEX_WAIT_BITSET;
  if (result == -ETIMEDOUT) is_deadline ? time_out(*time) : advance_clock(nanoseconds_in(*time));
  if (result < 0) errno = static_cast<int>(-result);
  return std::max(result, -1L);
}

}  // namespace

FENCELINE_HOOK int pthread_cond_init(pthread_cond_t* condition,
                                     const pthread_condattr_t* /*attributes*/) noexcept {
  if (is_programs_call()) put(condition, {}, address_of(condition));
  return 0;
}
// A notifier may still be inside its call when the last waiter has woken and destroys it.
FENCELINE_HOOK int pthread_cond_destroy(pthread_cond_t* /*condition*/) noexcept { return 0; }
FENCELINE_HOOK int pthread_cond_signal(pthread_cond_t* condition) noexcept {
  return notify(condition, 1);
}
FENCELINE_HOOK int pthread_cond_broadcast(pthread_cond_t* condition) noexcept {
  return notify(condition, kMostSleepers);
}
FENCELINE_HOOK int pthread_cond_wait(pthread_cond_t* condition, pthread_mutex_t* mutex) {
  return wait_for_condition(condition, mutex, nullptr);
}
FENCELINE_HOOK int pthread_cond_timedwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                          const timespec* deadline) {
  return wait_for_condition(condition, mutex, deadline);
}
FENCELINE_HOOK int pthread_cond_clockwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                          clockid_t /*clock*/, const timespec* deadline) {
  return wait_for_condition(condition, mutex, deadline);
}
FENCELINE_HOOK int fenceline_hook_cnd_timedwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                                const timespec* deadline) {
  return c11_result(wait_for_condition(condition, mutex, deadline));
}

// libstdc++'s notify skips the futex if it counts no waiter, and after a store that is not seq_cst
// it can miscount. The standard says that it wakes, so each of its counts gets a waiter that stays.
FENCELINE_HOOK void fenceline_hook_add_waiters(uint32_t* pools) {
  constexpr size_t kPools = 16;
  constexpr size_t kWordsInPool = 32;
  for (size_t i = 0; i < kPools; ++i) pools[i * kWordsInPool] = 1;
  board->always_notifies = true;
}

FENCELINE_HOOK long syscall(long number, ...) noexcept {
  std::array<long, 6> arguments{};
  va_list list;
  va_start(list, number);
  for (long& each : arguments) each = va_arg(list, long);
  va_end(list);
  if (number == SYS_gettid) return gettid();
  if (number == SYS_sched_yield) return 0;
  if (number != SYS_futex)
    give_up(Unknown::Reason::kCall, "syscall(" + std::to_string(number) + ")");
  return futex(reinterpret_cast<uint32_t*>(pointer_to(arguments[0])),
               static_cast<int>(arguments[1]), arguments[2],
               reinterpret_cast<const timespec*>(pointer_to(arguments[3])), arguments[5]);
}

FENCELINE_HOOK int pthread_barrier_init(pthread_barrier_t* barrier,
                                        const pthread_barrierattr_t* /*attributes*/,
                                        unsigned count) noexcept {
  return library::init_barrier(host, address_of(barrier), count);
}

FENCELINE_HOOK int pthread_barrier_destroy(pthread_barrier_t* barrier) noexcept {
  put(reinterpret_cast<uint64_t*>(barrier), {}, FENCELINE_CALLER);
  return 0;
}

FENCELINE_HOOK int pthread_barrier_wait(pthread_barrier_t* barrier) noexcept {
  const InCall call("barrier");
  read_bytes(barrier, sizeof(uint64_t), FENCELINE_CALLER);
  return library::wait_at_barrier(host, address_of(barrier));
}

}  // namespace fenceline::replay
