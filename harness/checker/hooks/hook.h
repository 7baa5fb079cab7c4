// The worker defines the functions that the program calls. Most take the place of the system's, for
// the C++ library as well as for the user's code.
#pragma once

#include "checker/replay/accesses.h"

#define FENCELINE_HOOK extern "C" [[gnu::visibility("default")]]
#define FENCELINE_CALLER fenceline::replay::address_of(__builtin_return_address(0))

namespace fenceline::replay {

using trust::Action;

// Otherwise the call is the worker's own, or that of a library which is initialising itself.
inline bool is_programs_call() { return running != nullptr && library_depth == 0; }

inline void read_bytes(const volatile void* memory, size_t size, uintptr_t code = 0) {
  plain_access(address_of(memory), size, false, code, true);
}
inline void write_bytes(const volatile void* memory, size_t size, uintptr_t code = 0) {
  plain_access(address_of(memory), size, true, code);
}

// For a hook that writes the program's memory.
template <typename T>
void put(T* memory, const T& value, uintptr_t code = 0) {
  write_bytes(memory, sizeof value, code);
  *memory = value;
}

// Short ways to say what the locks and waits do to their words.
inline Access on_word(Action action, Order order, Word operand = 0, Word expected = 0,
                      uint8_t bytes = 4) {
  return {operand, expected, order, Order::kRaw, action, bytes};
}
inline Access awaiting(Access access) {
  access.awaits = true;
  return access;
}

}  // namespace fenceline::replay
