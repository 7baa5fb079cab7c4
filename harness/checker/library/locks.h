// Locks, semaphores and initialisation that happens once. Each is the first word of the object's
// own memory. An int that is returned is an errno.
#pragma once

#include <pthread.h>

#include <cerrno>

#include "checker/library/host.h"

namespace fenceline::library {

enum class Patience { kWaits, kTries };

// Where glibc keeps a mutex's kind, on each of the 64-bit architectures.
inline constexpr Address kKindInMutex = 16;
inline constexpr uint32_t kDestroyed = ~0U;  // as that kind
inline constexpr uint32_t kWriter = 1U << 31U;

bool acquire(Host auto& host, Address word, Access access, Patience patience) {
  access.awaits = patience == Patience::kWaits;
  return host.access(word, access).has_succeeded;
}

bool take(Host auto& host, Address word, Patience patience, uint32_t value = 1) {
  return acquire(host, word, on_word(Action::kCompareExchange, Order::kAcquire, value), patience);
}

void give_back(Host auto& host, Address word) {
  host.access(word, on_word(Action::kStore, Order::kRelease));
}

uint32_t kind_of(Host auto& host, Address mutex) {
  const uint32_t kind = host.read(mutex + kKindInMutex);
  if (kind == kDestroyed) host.misuse("use a mutex that has been destroyed");
  return kind;
}

int init_mutex(Host auto& host, Address mutex, uint32_t kind) {
  host.write(mutex, 0);
  host.write(mutex + kKindInMutex, kind);
  return 0;
}

int destroy_mutex(Host auto& host, Address mutex) {
  [[maybe_unused]] const auto call = host.in_call("destroy");
  return host.holds(mutex) > 0 ? EBUSY : init_mutex(host, mutex, kDestroyed);
}

int lock_mutex(Host auto& host, Address mutex, Patience patience) {
  [[maybe_unused]] const auto call =
      host.in_call(patience == Patience::kWaits ? "lock" : "try_lock");
  const uint32_t kind = kind_of(host, mutex);
  const int held = host.holds(mutex);
  if (held > 0 && kind == PTHREAD_MUTEX_ERRORCHECK && patience == Patience::kWaits) return EDEADLK;
  if ((held == 0 || kind != PTHREAD_MUTEX_RECURSIVE) && !take(host, mutex, patience)) return EBUSY;
  host.set_holds(mutex, held + 1);
  return 0;
}

int unlock_mutex(Host auto& host, Address mutex) {
  [[maybe_unused]] const auto call = host.in_call("unlock");
  const uint32_t kind = kind_of(host, mutex);
  const int held = host.holds(mutex);
  if (held == 0 && kind != PTHREAD_MUTEX_NORMAL) return EPERM;
  if (held == 0) host.misuse("unlock a mutex that it does not hold");
  host.set_holds(mutex, held - 1);
  if (held == 1) give_back(host, mutex);
  return 0;
}

int lock_spin(Host auto& host, Address lock, Patience patience) {
  [[maybe_unused]] const auto call =
      host.in_call(patience == Patience::kWaits ? "lock" : "try_lock");
  return take(host, lock, patience) ? 0 : EBUSY;
}

int unlock_spin(Host auto& host, Address lock) {
  [[maybe_unused]] const auto call = host.in_call("unlock");
  give_back(host, lock);
  return 0;
}

int lock_to_read(Host auto& host, Address lock, Patience patience) {
  [[maybe_unused]] const auto call = host.in_call("lock to read");
  return acquire(host, lock, on_word(Action::kAddIfClear, Order::kAcquire, 1, kWriter), patience)
             ? 0
             : EBUSY;
}

int lock_to_write(Host auto& host, Address lock, Patience patience) {
  [[maybe_unused]] const auto call = host.in_call("lock to write");
  if (!take(host, lock, patience, kWriter)) return EBUSY;
  host.set_holds(lock, 1);
  return 0;
}

int unlock_either(Host auto& host, Address lock) {
  [[maybe_unused]] const auto call = host.in_call("unlock");
  if (host.holds(lock) > 0) {
    host.set_holds(lock, 0);
    give_back(host, lock);
    return 0;
  }
  const auto old = host.access(lock, on_word(Action::kAdd, Order::kRelease, ~uint32_t{0})).old;
  if (old == 0 || old == kWriter) host.misuse("unlock a lock that it does not hold");
  return 0;
}

int take_one(Host auto& host, Address semaphore, Patience patience) {
  [[maybe_unused]] const auto call = host.in_call("sem_wait");
  const Access access = on_word(Action::kTakeOne, Order::kAcquire);
  if (patience == Patience::kTries)
    return host.access(semaphore, access).has_succeeded ? 0 : EAGAIN;
  host.sleep(semaphore, awaiting(access), false);
  return 0;
}

int post(Host auto& host, Address semaphore) {
  [[maybe_unused]] const auto call = host.in_call("sem_post");
  host.access(semaphore, on_word(Action::kAdd, Order::kRelease, 1));
  return 0;
}

enum Once : uint8_t { kNotStarted, kRunning, kDone };

// Whether the caller is the one to run it.
bool start_once(Host auto& host, Address state, uint8_t bytes) {
  Access claim = on_word(Action::kCompareExchange, Order::kAcquire, kRunning, kNotStarted, bytes);
  claim.failure = Order::kAcquire;
  const auto old = host.access(state, claim).old;
  if (old == kRunning) host.wait();
  return old == kNotStarted;
}

void end_once(Host auto& host, Address state, uint8_t bytes, uint64_t value) {
  host.access(state, on_word(Action::kStore, Order::kRelease, value, 0, bytes));
}

// Of a function's static. Compiled code reads the guard's first byte, and the second is ours.
bool acquire_guard(Host auto& host, Address guard) {
  [[maybe_unused]] const auto call = host.in_call("a static's guard");
  return start_once(host, guard + 1, 1);
}

void release_guard(Host auto& host, Address guard, bool is_done) {
  [[maybe_unused]] const auto call = host.in_call("a static's guard");
  if (is_done) end_once(host, guard, 1, 1);
  end_once(host, guard + 1, 1, is_done ? kDone : kNotStarted);
}

}  // namespace fenceline::library
