// Locks, semaphores and initialisation that happens once. Each is one atomic word of the object's
// own memory, and orders what POSIX promises and no more.
#include "checker/hooks/locks.h"

#include <semaphore.h>
#include <threads.h>

#include <cerrno>

#include "checker/hooks/clock.h"
#include "checker/hooks/hook.h"
#include "checker/replay/findings.h"
#include "checker/replay/loops.h"

namespace fenceline::replay {
namespace {

constexpr int kDestroyed = -1;  // as a mutex's kind
constexpr uint32_t kWriter = 1U << 31U;
// Holding a mutex once more is an effect, which letting go of it takes back.
constexpr uint64_t kDeeper = uint64_t{1} << 40U;

bool acquire(const volatile void* word, Access access, Patience patience) {
  access.awaits = patience == Patience::kWaits;
  return atomic_access(address_of(word), access, address_of(word)).has_succeeded;
}

bool take(const volatile void* word, Patience patience, uint32_t value = 1) {
  return acquire(word, on_word(Action::kCompareExchange, Order::kAcquire, value), patience);
}

void give_back(const volatile void* word) {
  atomic_access(address_of(word), on_word(Action::kStore, Order::kRelease), address_of(word));
}

Hold* hold_of(const void* lock) {
  const auto found = std::ranges::find(own_holds(), lock, &Hold::lock);
  return found == own_holds().end() ? nullptr : &*found;
}

void drop(Hold* hold) {
  *hold = own_holds().back();
  own_holds().pop_back();
}

int kind_of(const pthread_mutex_t* mutex) {
  if (!image.is_programs(address_of(mutex))) check_pointer(address_of(mutex), 0);
  if (mutex->__data.__kind == kDestroyed)
    fail(Finding::Cause::kMisuse, "use a mutex that has been destroyed");
  return mutex->__data.__kind;
}

// A timed wait either gets what it wants at some moment, or it times out.
int until(const timespec* deadline, int error) {
  if (error != EBUSY) return error;
  time_out(*deadline);
  return ETIMEDOUT;
}

template <typename T>
int clear(T* object) {
  write_bytes(object, sizeof *object, address_of(object));
  std::memset(const_cast<std::remove_volatile_t<T>*>(object), 0, sizeof *object);
  return 0;
}

int lock_to_read(pthread_rwlock_t* lock, Patience patience) {
  const InCall call("lock to read");
  return acquire(lock, on_word(Action::kAddIfClear, Order::kAcquire, 1, kWriter), patience) ? 0
                                                                                            : EBUSY;
}

int lock_to_write(pthread_rwlock_t* lock, Patience patience) {
  const InCall call("lock to write");
  if (!take(lock, patience, kWriter)) return EBUSY;
  own_holds().push_back({lock, 1});
  return 0;
}

int take_from(sem_t* semaphore, Patience patience, const timespec* deadline = nullptr) {
  const InCall call("sem_wait");
  running->is_asleep = true;
  const bool has_taken = acquire(semaphore, on_word(Action::kTakeOne, Order::kAcquire), patience);
  running->is_asleep = false;
  if (has_taken) return 0;
  errno = deadline == nullptr ? EAGAIN : until(deadline, EBUSY);
  return -1;
}

enum Once : uint8_t { kNotStarted, kRunning, kDone };

// Whether the caller is the one to run it.
bool start_once(void* state, uint8_t bytes) {
  Access claim = on_word(Action::kCompareExchange, Order::kAcquire, kRunning, kNotStarted, bytes);
  claim.failure = Order::kAcquire;
  const Word old = atomic_access(address_of(state), claim).old;
  if (old == kRunning) wait_after_last_read();
  return old == kNotStarted;
}

void end_once(void* state, uint8_t bytes, uint64_t value) {
  atomic_access(address_of(state), on_word(Action::kStore, Order::kRelease, value, 0, bytes));
}

// The unwinder's would order threads that only happen to throw.
bool is_programs_mutex(const pthread_mutex_t* mutex) {
  return is_programs_call() &&
         (image.is_programs(address_of(mutex)) || !image.is_own(address_of(mutex)));
}

bool is_librarys(const void* object) {
  return !is_programs_call() || !image.is_programs(address_of(object));
}

}  // namespace

int lock_mutex(pthread_mutex_t* mutex, Patience patience) {
  if (!is_programs_mutex(mutex)) return 0;
  const InCall call(patience == Patience::kWaits ? "lock" : "try_lock");
  const int kind = kind_of(mutex);
  if (Hold* hold = hold_of(mutex); hold != nullptr && kind == PTHREAD_MUTEX_RECURSIVE) {
    ++hold->count;
    running->effects += kDeeper;
    return 0;
  }
  if (kind == PTHREAD_MUTEX_ERRORCHECK && patience == Patience::kWaits && hold_of(mutex) != nullptr)
    return EDEADLK;
  if (!take(mutex, patience)) return EBUSY;
  own_holds().push_back({mutex, 1});
  return 0;
}

int unlock_mutex(pthread_mutex_t* mutex) {
  if (!is_programs_mutex(mutex)) return 0;
  const InCall call("unlock");
  const int kind = kind_of(mutex);
  Hold* hold = hold_of(mutex);
  if (hold == nullptr && kind != PTHREAD_MUTEX_NORMAL) return EPERM;
  if (hold == nullptr) fail(Finding::Cause::kMisuse, "unlock a mutex that it does not hold");
  if (--hold->count > 0) {
    running->effects -= kDeeper;
    return 0;
  }
  drop(hold);
  give_back(mutex);
  return 0;
}

void run_once(void* state, uint8_t bytes, uint64_t done, void (*function)(void*), void* argument) {
  // If the function throws, the next caller is to try.
  struct Attempt {
    void* state;
    uint8_t bytes;
    uint64_t result = kNotStarted;
    ~Attempt() {
      const InCall call("call_once");
      end_once(state, bytes, result);
    }
  };
  if (const InCall call("call_once"); !start_once(state, bytes)) return;
  Attempt attempt{state, bytes};
  function(argument);
  attempt.result = done;
}

int c11_result(int error) {
  if (error == 0) return thrd_success;
  if (error == EBUSY) return thrd_busy;
  return error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

FENCELINE_HOOK int pthread_mutex_init(pthread_mutex_t* mutex,
                                      const pthread_mutexattr_t* attributes) noexcept {
  is_programs_call() ? void(clear(mutex)) : void(*mutex = {});
  if (attributes != nullptr) pthread_mutexattr_gettype(attributes, &mutex->__data.__kind);
  return 0;
}
FENCELINE_HOOK int pthread_mutex_destroy(pthread_mutex_t* mutex) noexcept {
  if (!is_programs_call()) return 0;
  const InCall call("destroy");
  if (hold_of(mutex) != nullptr) return EBUSY;
  clear(mutex);
  mutex->__data.__kind = kDestroyed;
  return 0;
}
FENCELINE_HOOK int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  return lock_mutex(mutex, Patience::kWaits);
}
FENCELINE_HOOK int pthread_mutex_trylock(pthread_mutex_t* mutex) noexcept {
  return lock_mutex(mutex, Patience::kTries);
}
FENCELINE_HOOK int pthread_mutex_timedlock(pthread_mutex_t* mutex,
                                           const timespec* deadline) noexcept {
  return until(deadline, lock_mutex(mutex, Patience::kTries));
}
FENCELINE_HOOK int pthread_mutex_clocklock(pthread_mutex_t* mutex, clockid_t /*clock*/,
                                           const timespec* deadline) noexcept {
  return pthread_mutex_timedlock(mutex, deadline);
}
FENCELINE_HOOK int pthread_mutex_unlock(pthread_mutex_t* mutex) noexcept {
  return unlock_mutex(mutex);
}

FENCELINE_HOOK int fenceline_hook_mtx_init(pthread_mutex_t* mutex, int type) {
  clear(mutex);
  if ((type & mtx_recursive) != 0) mutex->__data.__kind = PTHREAD_MUTEX_RECURSIVE;
  return thrd_success;
}
FENCELINE_HOOK int fenceline_hook_mtx_trylock(pthread_mutex_t* mutex) {
  return c11_result(pthread_mutex_trylock(mutex));
}
FENCELINE_HOOK int fenceline_hook_mtx_timedlock(pthread_mutex_t* mutex, const timespec* deadline) {
  return c11_result(pthread_mutex_timedlock(mutex, deadline));
}

FENCELINE_HOOK int pthread_spin_init(pthread_spinlock_t* lock, int /*is_shared*/) noexcept {
  return clear(lock);
}
FENCELINE_HOOK int pthread_spin_destroy(pthread_spinlock_t* lock) noexcept { return clear(lock); }
FENCELINE_HOOK int pthread_spin_lock(pthread_spinlock_t* lock) noexcept {
  const InCall call("lock");
  return take(lock, Patience::kWaits) ? 0 : EBUSY;
}
FENCELINE_HOOK int pthread_spin_trylock(pthread_spinlock_t* lock) noexcept {
  const InCall call("try_lock");
  return take(lock, Patience::kTries) ? 0 : EBUSY;
}
FENCELINE_HOOK int pthread_spin_unlock(pthread_spinlock_t* lock) noexcept {
  const InCall call("unlock");
  give_back(lock);
  return 0;
}

FENCELINE_HOOK int pthread_rwlock_init(pthread_rwlock_t* lock,
                                       const pthread_rwlockattr_t* /*attributes*/) noexcept {
  return clear(lock);
}
FENCELINE_HOOK int pthread_rwlock_destroy(pthread_rwlock_t* lock) noexcept { return clear(lock); }
FENCELINE_HOOK int pthread_rwlock_rdlock(pthread_rwlock_t* lock) noexcept {
  return lock_to_read(lock, Patience::kWaits);
}
FENCELINE_HOOK int pthread_rwlock_wrlock(pthread_rwlock_t* lock) noexcept {
  return lock_to_write(lock, Patience::kWaits);
}
FENCELINE_HOOK int pthread_rwlock_tryrdlock(pthread_rwlock_t* lock) noexcept {
  return lock_to_read(lock, Patience::kTries);
}
FENCELINE_HOOK int pthread_rwlock_trywrlock(pthread_rwlock_t* lock) noexcept {
  return lock_to_write(lock, Patience::kTries);
}
FENCELINE_HOOK int pthread_rwlock_timedrdlock(pthread_rwlock_t* lock,
                                              const timespec* deadline) noexcept {
  return until(deadline, lock_to_read(lock, Patience::kTries));
}
FENCELINE_HOOK int pthread_rwlock_timedwrlock(pthread_rwlock_t* lock,
                                              const timespec* deadline) noexcept {
  return until(deadline, lock_to_write(lock, Patience::kTries));
}
FENCELINE_HOOK int pthread_rwlock_clockrdlock(pthread_rwlock_t* lock, clockid_t /*clock*/,
                                              const timespec* deadline) noexcept {
  return pthread_rwlock_timedrdlock(lock, deadline);
}
FENCELINE_HOOK int pthread_rwlock_clockwrlock(pthread_rwlock_t* lock, clockid_t /*clock*/,
                                              const timespec* deadline) noexcept {
  return pthread_rwlock_timedwrlock(lock, deadline);
}
FENCELINE_HOOK int pthread_rwlock_unlock(pthread_rwlock_t* lock) noexcept {
  const InCall call("unlock");
  if (Hold* hold = hold_of(lock)) {
    drop(hold);
    give_back(lock);
    return 0;
  }
  const Word old =
      atomic_access(address_of(lock), on_word(Action::kAdd, Order::kRelease, ~uint32_t{0})).old;
  if (old == 0 || old == kWriter)
    fail(Finding::Cause::kMisuse, "unlock a lock that it does not hold");
  return 0;
}

FENCELINE_HOOK int sem_init(sem_t* semaphore, int /*is_shared*/, unsigned value) noexcept {
  clear(semaphore);
  store_word(semaphore, 4, value);
  return 0;
}
FENCELINE_HOOK int sem_destroy(sem_t* semaphore) noexcept { return clear(semaphore); }
FENCELINE_HOOK int sem_wait(sem_t* semaphore) { return take_from(semaphore, Patience::kWaits); }
FENCELINE_HOOK int sem_trywait(sem_t* semaphore) noexcept {
  return take_from(semaphore, Patience::kTries);
}
FENCELINE_HOOK int sem_timedwait(sem_t* semaphore, const timespec* deadline) {
  return take_from(semaphore, Patience::kTries, deadline);
}
FENCELINE_HOOK int sem_clockwait(sem_t* semaphore, clockid_t /*clock*/, const timespec* deadline) {
  return take_from(semaphore, Patience::kTries, deadline);
}
FENCELINE_HOOK int sem_post(sem_t* semaphore) noexcept {
  const InCall call("sem_post");
  atomic_access(address_of(semaphore), on_word(Action::kAdd, Order::kRelease, 1));
  return 0;
}
FENCELINE_HOOK int sem_getvalue(sem_t* semaphore, int* value) noexcept {
  put(value, static_cast<int>(
                 atomic_access(address_of(semaphore), on_word(Action::kLoad, Order::kRaw)).old));
  return 0;
}

FENCELINE_HOOK int pthread_once(pthread_once_t* once, void (*function)()) {
  if (is_librarys(once)) {
    ++library_depth;
    if (std::exchange(*once, kDone) != kDone) function();
    --library_depth;
    return 0;
  }
  run_once(
      once, sizeof *once, kDone, [](void* each) { reinterpret_cast<void (*)()>(each)(); },
      reinterpret_cast<void*>(function));
  return 0;
}

// Compiled code reads a guard's first byte, and the second is ours.
// NOLINTBEGIN(bugprone-reserved-identifier): the C++ ABI's names
FENCELINE_HOOK int fenceline_guard_acquire(char* guard) asm("__cxa_guard_acquire");
FENCELINE_HOOK void fenceline_guard_release(char* guard) asm("__cxa_guard_release");
FENCELINE_HOOK void fenceline_guard_abort(char* guard) asm("__cxa_guard_abort");
// NOLINTEND(bugprone-reserved-identifier)

int fenceline_guard_acquire(char* guard) {
  if (is_librarys(guard)) {
    library_depth += guard[0] == 0 ? 1 : 0;
    return guard[0] == 0 ? 1 : 0;
  }
  const InCall call("a static's guard");
  return start_once(guard + 1, 1) ? 1 : 0;
}

void fenceline_guard_release(char* guard) {
  if (is_librarys(guard)) {
    guard[0] = 1;
    --library_depth;
    return;
  }
  const InCall call("a static's guard");
  end_once(guard, 1, 1);
  end_once(guard + 1, 1, kDone);
}

void fenceline_guard_abort(char* guard) {
  if (is_librarys(guard)) return void(--library_depth);
  const InCall call("a static's guard");
  end_once(guard + 1, 1, kNotStarted);
}

}  // namespace fenceline::replay
