// Locks and waits, as checker/library describes them.
#include <threads.h>

#include "checker/emulate/call.h"
#include "checker/emulate/clock.h"
#include "checker/library/waits.h"

namespace fenceline::emulate {
namespace {

using library::Patience;
using Take = int (*)(Call&, Call::Address, Patience);

int c11_result(int error) {
  if (error == 0) return thrd_success;
  if (error == EBUSY) return thrd_busy;
  return error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

// A timed wait either gets what it wants at some moment, or it times out.
int until(Call& call, int error, size_t deadline) {
  if (error != EBUSY && error != EAGAIN && error != ETIMEDOUT) return error;
  call.advance_clock(nanoseconds_at(call, call.argument(deadline)), true);
  return ETIMEDOUT;
}

// "pthread_rwlock_" and "rdlock" give pthread_rwlock_rdlock, pthread_rwlock_tryrdlock and so on.
void describe_ways_to_take(Descriptions& all, const std::string& kind, const std::string& verb,
                           Take take) {
  all[kind + verb] = [=](Call& call) { call.give(take(call, call.address(0), Patience::kWaits)); };
  all[kind + "try" + verb] = [=](Call& call) {
    call.give(take(call, call.address(0), Patience::kTries));
  };
  all[kind + "timed" + verb] = [=](Call& call) {
    call.give(until(call, take(call, call.address(0), Patience::kTries), 1));
  };
  all[kind + "clock" + verb] = [=](Call& call) {
    call.give(until(call, take(call, call.address(0), Patience::kTries), 2));
  };
}

// A loop may let go of a lock and take it again, and so come round here as well as at its head.
Description unlocking(int (*unlock)(Call&, Call::Address)) {
  return [=](Call& call) {
    call.give(unlock(call, call.address(0)));
    call.note_possible_round(0);
  };
}

void clear_word(Call& call) {
  call.write(call.address(0), 0);
  call.give(0);
}

Description with_result(const Description& inner, void (*convert)(Call&, int error)) {
  return [=](Call& call) {
    inner(call);
    convert(call, static_cast<int>(call.result->value));
  };
}

void describe_mutexes(Descriptions& all) {
  // An attribute's first word is the kind.
  all["pthread_mutexattr_init"] = clear_word;
  all["pthread_mutexattr_settype"] = [](Call& call) {
    call.write(call.address(0), call.number(1, {4}));
    call.give(0);
  };
  all["pthread_mutex_init"] = [](Call& call) {
    call.give(library::init_mutex(call, call.address(0),
                                  call.is_null(call.argument(1)) ? 0 : call.read(call.address(1))));
  };
  all["mtx_init"] = [](Call& call) {
    call.give(library::init_mutex(
        call, call.address(0),
        (call.number(1, {4}) & mtx_recursive) != 0 ? PTHREAD_MUTEX_RECURSIVE : 0));
  };
  all["pthread_mutex_destroy"] = [](Call& call) {
    call.give(library::destroy_mutex(call, call.address(0)));
  };
  describe_ways_to_take(all, "pthread_mutex_", "lock", library::lock_mutex<Call>);
  describe_ways_to_take(all, "pthread_spin_", "lock", library::lock_spin<Call>);
  describe_ways_to_take(all, "pthread_rwlock_", "rdlock", library::lock_to_read<Call>);
  describe_ways_to_take(all, "pthread_rwlock_", "wrlock", library::lock_to_write<Call>);
  all["pthread_mutex_unlock"] = unlocking(library::unlock_mutex<Call>);
  all["pthread_spin_unlock"] = unlocking(library::unlock_spin<Call>);
  all["pthread_rwlock_unlock"] = unlocking(library::unlock_either<Call>);
  for (const char* name : {"pthread_spin_init", "pthread_spin_destroy", "pthread_rwlock_init",
                           "pthread_rwlock_destroy", "sem_destroy", "pthread_barrier_destroy"})
    all[name] = clear_word;
}

void describe_waits(Descriptions& all) {
  all["sem_init"] = [](Call& call) {
    call.write(call.address(0), call.number(2, {4}));
    call.give(0);
  };
  all["sem_post"] = [](Call& call) { call.give(library::post(call, call.address(0))); };
  all["sem_getvalue"] = [](Call& call) {
    call.write(
        call.address(1),
        call.access(call.address(0), library::on_word(library::Action::kLoad, Order::kRaw)).old);
    call.give(0);
  };
  describe_ways_to_take(all, "sem_", "wait", library::take_one<Call>);
  for (const char* name : {"sem_trywait", "sem_timedwait", "sem_clockwait"})
    all[name] = with_result(all[name], [](Call& call, int error) { call.give_or_fail(0, error); });

  const auto wait = [](size_t deadline) -> Description {
    return [=](Call& call) {
      const int error =
          library::wait_for_condition(call, call.address(0), call.address(1), deadline != 0);
      call.give(deadline == 0 ? error : until(call, error, deadline));
    };
  };
  all["pthread_cond_wait"] = wait(0);
  all["pthread_cond_timedwait"] = wait(2);
  all["pthread_cond_clockwait"] = wait(3);
  all["pthread_cond_signal"] = [](Call& call) {
    call.give(library::notify(call, call.address(0), 1));
  };
  all["pthread_cond_broadcast"] = [](Call& call) {
    call.give(library::notify(call, call.address(0), library::kMostSleepers));
  };
  all["pthread_barrier_init"] = [](Call& call) {
    call.give(library::init_barrier(call, call.address(0), call.number(2, {4, false})));
  };
  all["pthread_barrier_wait"] = [](Call& call) {
    call.give(library::wait_at_barrier(call, call.address(0)));
  };
}

void describe_once(Descriptions& all) {
  all["pthread_once"] = [](Call& call) {
    if (library::start_once(call, call.address(0), 4)) {
      call.call_back(call.argument(1), {});
      library::end_once(call, call.address(0), 4, library::kDone);
    }
    call.give(0);
  };
  all["__cxa_guard_acquire"] = [](Call& call) {
    call.give(library::acquire_guard(call, call.address(0)) ? 1 : 0);
  };
  all["__cxa_guard_release"] = [](Call& call) {
    library::release_guard(call, call.address(0), true);
  };
}

void futex(Call& call) {
  const int operation = static_cast<int>(call.number(2, {4}));
  const int command = operation & FUTEX_CMD_MASK;
  const bool waits = command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET;
  const bool has_deadline = waits && !call.is_null(call.argument(4));
  const bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
  // The kernel has a full barrier before it looks at the word, or at who sleeps there.
  call.fence();
  const long result = library::futex(call, call.address(1), operation, call.number(3, {4}),
                                     has_deadline, has_bits ? call.number(6, {4}) : 0);
  if (result == -ETIMEDOUT) call.advance_clock(nanoseconds_at(call, call.argument(4)), has_bits);
  call.give_or_fail(result, result < 0 ? static_cast<int>(-result) : 0);
}

}  // namespace

void describe_locks(Descriptions& all) {
  describe_mutexes(all);
  describe_waits(all);
  describe_once(all);
  for (const auto& [name, like] : {std::pair{"mtx_trylock", "pthread_mutex_trylock"},
                                   {"mtx_timedlock", "pthread_mutex_timedlock"},
                                   {"cnd_timedwait", "pthread_cond_timedwait"}})
    all[name] = with_result(all[like], [](Call& call, int error) { call.give(c11_result(error)); });
  all["syscall"] = [](Call& call) {
    const Table::Sequences& names = call.process().code.table().system_calls;
    const std::string number = std::to_string(call.number(0));
    const std::string name = names.contains(number) ? names.at(number) : "";
    if (name == "futex") return futex(call);
    const Description* same = description_of(name);
    if (same == nullptr) call.give_up(("syscall(" + number + ")").c_str());
    (*same)(call);
  };
}

}  // namespace fenceline::emulate
