// Condition variables, futexes and barriers. A word that stands in for each has a bit for each
// thread that sleeps on it. An int that is returned is an errno.
#pragma once

#include <linux/futex.h>

#include <algorithm>

#include "checker/library/locks.h"

namespace fenceline::library {

inline constexpr int kMostSleepers = 32;

uint32_t own_bit(Host auto& host) {
  if (host.thread() >= kMostSleepers) host.give_up("a wait on its 32nd or a later thread");
  return 1U << host.thread();
}

// A thread that has a deadline, and is not woken, times out in another execution.
void sleep_until_woken(Host auto& host, Address object, Order order, bool has_deadline) {
  host.sleep(host.stand_in(object),
             awaiting(on_word(Action::kLoadIfClear, order, 0, own_bit(host))), has_deadline);
}

// For a wait that ends with nobody waking it: it times out, or else is spurious.
int wake_unasked(Host auto& host, bool has_deadline) {
  if (has_deadline && host.choose(2) == 0) return ETIMEDOUT;
  host.note_unasked_wake();
  return 0;
}

// Returns how many it woke.
int wake(Host auto& host, Address object, int most, Order order) {
  const Address sleepers = host.stand_in(object);
  if (most >= kMostSleepers)
    return std::popcount(
        static_cast<uint32_t>(host.access(sleepers, on_word(Action::kExchange, order)).old));
  int woken = 0;
  while (woken < most && host.access(sleepers, on_word(Action::kClearOneBit, order)).old != 0)
    ++woken;
  return woken;
}

int wait_for_condition(Host auto& host, Address condition, Address mutex, bool has_deadline) {
  [[maybe_unused]] const auto call = host.in_call("wait");
  const bool sleeps = host.chooses_to_sleep(mutex);
  if (sleeps)
    host.access(host.stand_in(condition), on_word(Action::kOr, Order::kRaw, own_bit(host)));
  if (const int error = unlock_mutex(host, mutex)) return error;
  sleeps ? sleep_until_woken(host, condition, Order::kRaw, has_deadline)
         : host.note_unasked_unlock();
  const int result = sleeps ? 0 : wake_unasked(host, has_deadline);
  lock_mutex(host, mutex, Patience::kWaits);
  return result;
}

int notify(Host auto& host, Address condition, int most) {
  [[maybe_unused]] const auto call = host.in_call(most == 1 ? "notify_one" : "notify_all");
  wake(host, condition, most, Order::kRaw);
  return 0;
}

// The kernel compares the word and queues the thread in one step, between full barriers. Here those
// are two, and an execution in which the word changes between them is left out.
int wait_on_futex(Host auto& host, Address word, uint32_t value, bool has_deadline) {
  [[maybe_unused]] const auto call = host.in_call("futex wait");
  const Access load = on_word(Action::kLoad, Order::kRaw);
  if (host.access(word, load).old != value) return EAGAIN;
  if (host.choose(2) == 1) return wake_unasked(host, has_deadline);
  host.access(host.stand_in(word), on_word(Action::kOr, Order::kAcqRel, own_bit(host)));
  if (host.access(word, load).old != value) host.abandon();
  sleep_until_woken(host, word, Order::kAcquire, has_deadline);
  return 0;
}

// The system call. As the kernel does, it gives an errno as a negative number.
long futex(Host auto& host, Address word, int operation, uint32_t value, bool has_deadline,
           uint32_t bits) {
  const int command = operation & FUTEX_CMD_MASK;
  const bool has_bits = command == FUTEX_WAIT_BITSET || command == FUTEX_WAKE_BITSET;
  if ((has_bits && bits != FUTEX_BITSET_MATCH_ANY) ||
      (!has_bits && command != FUTEX_WAIT && command != FUTEX_WAKE))
    host.give_up("futex with an operation other than a plain wait or wake");
  if (command == FUTEX_WAIT || command == FUTEX_WAIT_BITSET)
    return -wait_on_futex(host, word, value, has_deadline);
  [[maybe_unused]] const auto call = host.in_call("futex wake");
  return wake(host, word, static_cast<int>(std::min<uint32_t>(value, kMostSleepers)),
              Order::kAcqRel);
}

// A barrier holds this mark, and then its number of threads.
inline constexpr uint32_t kBarrierMark = 0xBA221E20;

int init_barrier(Host auto& host, Address barrier, uint32_t count) {
  if (count == 0) return EINVAL;
  host.write(barrier, kBarrierMark);
  host.write(barrier + 4, count);
  for (const Address word : {barrier, barrier + 4})
    host.access(host.stand_in(word), on_word(Action::kStore, Order::kRaw));
  return 0;
}

int wait_at_barrier(Host auto& host, Address barrier) {
  [[maybe_unused]] const auto call = host.in_call("barrier");
  if (host.read(barrier) != kBarrierMark) host.misuse("wait at a barrier that is not initialised");
  const uint32_t count = host.read(barrier + 4);
  // Arrivals and departures have a word each, so that a late riser does not hear of the next round.
  const Address departures = host.stand_in(barrier + 4);
  const auto arrivals =
      host.access(host.stand_in(barrier), on_word(Action::kAdd, Order::kAcqRel, 1)).old + 1;
  if (arrivals % count == 0) {
    host.access(departures, on_word(Action::kStore, Order::kRelease, arrivals));
    return PTHREAD_BARRIER_SERIAL_THREAD;
  }
  host.access(departures, awaiting(on_word(Action::kLoadIfAtLeast, Order::kAcquire, 0, arrivals)));
  return 0;
}

}  // namespace fenceline::library
