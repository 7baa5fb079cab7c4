// The locks that other hooks are built on.
#pragma once

#include <pthread.h>

#include <cstdint>

namespace fenceline::replay {

enum class Patience { kWaits, kTries };

// These return an errno.
int lock_mutex(pthread_mutex_t* mutex, Patience patience);
int unlock_mutex(pthread_mutex_t* mutex);

// `state` starts at 0, and is left at `done`.
void run_once(void* state, uint8_t bytes, uint64_t done, void (*function)(void*), void* argument);

// What C11's <threads.h> calls that result.
int c11_result(int error);

}  // namespace fenceline::replay
