// The one description of the C library's locks and waits, for both the source checker and that of
// compiled code. Each is a few accesses to atomic words, and orders what POSIX promises and no
// more.
//
// A checker plays the Host: it runs a thread's accesses, and tries each answer to its choices.
#pragma once

#include <concepts>
#include <cstdint>

#include "checker/trust/access.h"

namespace fenceline::library {

using Address = uintptr_t;
using trust::Access;
using trust::Action;

template <typename T>
concept Host = requires(T host, Address address, Access access, const char* text) {
  // What the word held, and whether the access's condition held. If it `awaits` that, it does.
  host.access(address, access).old;
  host.access(address, access).has_succeeded;
  host.sleep(address, access, /*has_deadline=*/true);  // an access that awaits being given work
  // The thread can only wait for a write to what it has just read.
  host.wait();
  // The same, but some other execution has what becomes of it.
  host.abandon();
  // A word of the checker's own, which starts at 0, for the object there.
  { host.stand_in(address) } -> std::same_as<Address>;
  // These are plain accesses, of four bytes.
  { host.read(address) } -> std::same_as<uint32_t>;
  host.write(address, uint32_t{});
  // 0 is what usually happens.
  { host.choose(2) } -> std::same_as<int>;
  // Whether a wait with that mutex sleeps. If not, it is told of the unlock, and that the wait
  // ends.
  { host.chooses_to_sleep(address) } -> std::same_as<bool>;
  host.note_unasked_unlock();
  host.note_unasked_wake();
  { host.thread() } -> std::same_as<int>;
  // How many times over the thread holds the lock.
  { host.holds(address) } -> std::same_as<int>;
  host.set_holds(address, 1);
  host.misuse(text);
  host.give_up(text);
  host.in_call(text);  // names the accesses that are made while the result lives
};

inline Access on_word(Action action, Order order, trust::Word operand = 0, trust::Word expected = 0,
                      uint8_t bytes = 4) {
  return {operand, expected, order, Order::kRaw, action, bytes};
}

inline Access awaiting(Access access) {
  access.awaits = true;
  return access;
}

}  // namespace fenceline::library
