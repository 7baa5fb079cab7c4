// Locks, semaphores and initialisation that happens once, as checker/library describes them.
#include "checker/hooks/locks.h"

#include <semaphore.h>
#include <threads.h>

#include <cerrno>

#include "checker/hooks/clock.h"
#include "checker/hooks/host.h"
#include "checker/library/locks.h"

namespace fenceline::replay {
namespace {

using library::kDone;
using library::Patience;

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
  return library::lock_to_read(host, address_of(lock), patience);
}

int lock_to_write(pthread_rwlock_t* lock, Patience patience) {
  return library::lock_to_write(host, address_of(lock), patience);
}

int take_from(sem_t* semaphore, Patience patience, const timespec* deadline = nullptr) {
  if (library::take_one(host, address_of(semaphore), patience) == 0) return 0;
  errno = deadline == nullptr ? EAGAIN : until(deadline, EBUSY);
  return -1;
}

// The unwinder's would order threads that only happen to throw.
bool is_programs_mutex(const pthread_mutex_t* mutex) {
  return is_programs_call() &&
         (image.is_programs(address_of(mutex)) || !image.is_own(address_of(mutex)));
}

bool is_librarys(const void* object) {
  return !is_programs_call() || !image.is_programs(address_of(object));
}

int lock_mutex(pthread_mutex_t* mutex, Patience patience) {
  return is_programs_mutex(mutex) ? library::lock_mutex(host, address_of(mutex), patience) : 0;
}

}  // namespace

void run_once(void* state, uint8_t bytes, uint64_t done, void (*function)(void*), void* argument) {
  // If the function throws, the next caller is to try.
  struct Attempt {
    void* state;
    uint8_t bytes;
    uint64_t result = library::kNotStarted;
    ~Attempt() {
      const InCall call("call_once");
      library::end_once(host, address_of(state), bytes, result);
    }
  };
  if (const InCall call("call_once"); !library::start_once(host, address_of(state), bytes)) return;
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
  return library::destroy_mutex(host, address_of(mutex));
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
  return is_programs_mutex(mutex) ? library::unlock_mutex(host, address_of(mutex)) : 0;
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
  return library::lock_spin(host, address_of(lock), Patience::kWaits);
}
FENCELINE_HOOK int pthread_spin_trylock(pthread_spinlock_t* lock) noexcept {
  return library::lock_spin(host, address_of(lock), Patience::kTries);
}
FENCELINE_HOOK int pthread_spin_unlock(pthread_spinlock_t* lock) noexcept {
  return library::unlock_spin(host, address_of(lock));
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
  return library::unlock_either(host, address_of(lock));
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
  return library::post(host, address_of(semaphore));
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
  return library::acquire_guard(host, address_of(guard)) ? 1 : 0;
}

void fenceline_guard_release(char* guard) {
  if (is_librarys(guard)) {
    guard[0] = 1;
    --library_depth;
    return;
  }
  library::release_guard(host, address_of(guard), true);
}

void fenceline_guard_abort(char* guard) {
  if (is_librarys(guard)) return void(--library_depth);
  library::release_guard(host, address_of(guard), false);
}

}  // namespace fenceline::replay
