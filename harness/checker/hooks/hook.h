// The worker defines the functions that the program calls. Most take the place of the system's, for
// the C++ library as well as for the user's code.
#pragma once

#include "checker/library/host.h"
#include "checker/replay/accesses.h"

#define FENCELINE_HOOK extern "C" [[gnu::visibility("default")]]
#define FENCELINE_CALLER fenceline::replay::address_of(__builtin_return_address(0))

namespace fenceline::replay {

using library::awaiting;
using library::on_word;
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

}  // namespace fenceline::replay
