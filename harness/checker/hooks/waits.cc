// Condition variables, futexes and barriers. The sleepers of each are a word with a bit for each
// thread. It is a stand-in, since the object itself may be gone by the time that one wakes.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>

#include "checker/hooks/clock.h"
#include "checker/hooks/hook.h"
#include "checker/hooks/locks.h"
#include "checker/replay/board.h"
#include "checker/replay/findings.h"
#include "checker/replay/loops.h"

namespace fenceline::replay {
namespace {

constexpr int kMostSleepers = 32;

uint32_t own_bit() {
  if (running->id >= kMostSleepers)
    give_up(Unknown::Reason::kCall, "a wait on its 32nd or a later thread");
  return 1U << running->id;
}

Outcome on_stand_in(const void* object, const Access& access) {
  return atomic_access(stand_in_for(address_of(object)), access);
}

// A thread that has a deadline, and is not woken, times out in another execution.
void sleep_until_woken(const void* object, Order order, bool has_deadline) {
  const int spurious = std::exchange(running->last_spurious,
                                     has_deadline ? trust::kMostEvents : running->last_spurious);
  running->is_asleep = true;
  on_stand_in(object, awaiting(on_word(Action::kLoadIfClear, order, 0, own_bit())));
  running->is_asleep = false;
  running->last_spurious = spurious;
}

// For a wait that ends with nobody waking it. Returns whether it timed out, or else was spurious.
bool wake_unasked(bool has_deadline) {
  if (has_deadline && choose(2) == 0) return true;
  running->last_spurious = running->done - 1;
  return false;
}

// Returns how many it woke.
int wake(const void* object, int most, Order order) {
  if (most >= kMostSleepers)
    return std::popcount(
        static_cast<uint32_t>(on_stand_in(object, on_word(Action::kExchange, order)).old));
  int woken = 0;
  while (woken < most && on_stand_in(object, on_word(Action::kClearOneBit, order)).old != 0)
    ++woken;
  return woken;
}

int wait_for_condition(pthread_cond_t* condition, pthread_mutex_t* mutex,
                       const timespec* deadline) {
  const InCall call("wait");
  read_bytes(condition, 1, address_of(condition));
  const bool is_repeated = is_repeated_wait(address_of(mutex));
  // Whether it hangs is for the execution in which it sleeps to say.
  if (is_repeated) running->last_spurious = running->done;
  const bool sleeps = !is_repeated && choose_aside(2) == 0;
  if (sleeps) on_stand_in(condition, on_word(Action::kOr, Order::kRaw, own_bit()));
  if (const int error = unlock_mutex(mutex)) return error;
  if (sleeps) sleep_until_woken(condition, Order::kRaw, deadline != nullptr);
  const bool times_out = !sleeps && wake_unasked(deadline != nullptr);
  if (times_out) time_out(*deadline);
  lock_mutex(mutex, Patience::kWaits);
  return times_out ? ETIMEDOUT : 0;
}

int notify(pthread_cond_t* condition, int most) {
  if (!is_programs_call()) return 0;
  const InCall call(most == 1 ? "notify_one" : "notify_all");
  read_bytes(condition, 1, address_of(condition));
  wake(condition, most, Order::kRaw);
  return 0;
}

// The kernel compares the word and queues the thread in one step, between full barriers. Here those
// are two, and an execution in which the word changes between them is left out. Returns an errno.
int wait_on_futex(const uint32_t* word, uint32_t value, const timespec* time, bool is_deadline) {
  const InCall call("futex wait");
  const Access load = on_word(Action::kLoad, Order::kRaw);
  if (atomic_access(address_of(word), load).old != value) return EAGAIN;
  if (choose(2) == 1) {
    if (!wake_unasked(time != nullptr)) return 0;
    is_deadline ? time_out(*time) : advance_clock(nanoseconds_in(*time));
    return ETIMEDOUT;
  }
  on_stand_in(word, on_word(Action::kOr, Order::kAcqRel, own_bit()));
  if (atomic_access(address_of(word), load).old != value) {
    running->last_spurious = trust::kMostEvents;
    wait_after_last_read();
  }
  sleep_until_woken(word, Order::kAcquire, time != nullptr);
  return 0;
}

long futex(uint32_t* word, int operation, uint32_t value, const timespec* time, uint32_t bits) {
  const int command = operation & FUTEX_CMD_MASK;
  const bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
  if ((has_bits && bits != FUTEX_BITSET_MATCH_ANY) ||
      (!has_bits && command != FUTEX_WAIT && command != FUTEX_WAKE))
    give_up(Unknown::Reason::kCall, "futex with an operation other than a plain wait or wake");
  if (command == FUTEX_WAKE || command == FUTEX_WAKE_BITSET) {
    const InCall call("futex wake");
    return wake(word, static_cast<int>(std::min<uint32_t>(value, kMostSleepers)), Order::kAcqRel);
  }
  const int error = wait_on_futex(word, value, time, has_bits);
  if (error != 0) errno = error;
  return error == 0 ? 0 : -1;
}

constexpr uint32_t kBarrierMark = 0xBA221E20;

struct Barrier {
  uint32_t mark;
  uint32_t threads;
};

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
  if (count == 0) return EINVAL;
  put(reinterpret_cast<Barrier*>(barrier), {kBarrierMark, count}, FENCELINE_CALLER);
  for (const int i : {0, 1})
    on_stand_in(reinterpret_cast<uint32_t*>(barrier) + i, on_word(Action::kStore, Order::kRaw));
  return 0;
}

FENCELINE_HOOK int pthread_barrier_destroy(pthread_barrier_t* barrier) noexcept {
  put(reinterpret_cast<Barrier*>(barrier), {}, FENCELINE_CALLER);
  return 0;
}

FENCELINE_HOOK int pthread_barrier_wait(pthread_barrier_t* barrier) noexcept {
  const InCall call("barrier");
  read_bytes(barrier, sizeof(Barrier), FENCELINE_CALLER);
  const auto [mark, count] = *reinterpret_cast<const Barrier*>(barrier);
  if (mark != kBarrierMark)
    fail(Finding::Cause::kMisuse, "wait at a barrier that is not initialised");
  // Arrivals and departures have a word each, so that a late riser does not hear of the next round.
  const auto* departures = reinterpret_cast<const uint32_t*>(barrier) + 1;
  const Word arrivals = on_stand_in(barrier, on_word(Action::kAdd, Order::kAcqRel, 1)).old + 1;
  if (arrivals % count == 0) {
    on_stand_in(departures, on_word(Action::kStore, Order::kRelease, arrivals));
    return PTHREAD_BARRIER_SERIAL_THREAD;
  }
  on_stand_in(departures, awaiting(on_word(Action::kLoadIfAtLeast, Order::kAcquire, 0, arrivals)));
  return 0;
}

}  // namespace fenceline::replay
