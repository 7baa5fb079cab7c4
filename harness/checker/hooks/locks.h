// Mutexes, for the waits that let go of one.
#pragma once

#include <pthread.h>

namespace fenceline::replay {

enum class Patience { kWaits, kTries };

// These return an errno.
int lock_mutex(pthread_mutex_t* mutex, Patience patience);
int unlock_mutex(pthread_mutex_t* mutex);

// What C11's <threads.h> calls that result.
int c11_result(int error);

}  // namespace fenceline::replay
