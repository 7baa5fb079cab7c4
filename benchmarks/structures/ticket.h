/* A ticket lock. */
#pragma once

#include <stdatomic.h>

struct ticket {
  atomic_uint next, serving;
};

static inline void ticket_lock(struct ticket* lock) {
  unsigned mine = atomic_fetch_add_explicit(&lock->next, 1, memory_order_relaxed);
  while (atomic_load_explicit(&lock->serving, memory_order_acquire) != mine) {
  }
}

static inline void ticket_unlock(struct ticket* lock) {
  unsigned mine = atomic_load_explicit(&lock->serving, memory_order_relaxed);
  atomic_store_explicit(&lock->serving, mine + 1, memory_order_release);
}
