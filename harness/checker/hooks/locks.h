// What other hooks are built on.
#pragma once

#include <cstdint>

namespace fenceline::replay {

// `state` starts at 0, and is left at `done`.
void run_once(void* state, uint8_t bytes, uint64_t done, void (*function)(void*), void* argument);

// What C11's <threads.h> calls that result.
int c11_result(int error);

}  // namespace fenceline::replay
