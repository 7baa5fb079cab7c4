/* A spin lock that tests before it tries a compare-exchange. */
#include "threads.h"

static atomic_int is_held;
static long count;

static void lock(void) {
  for (;;) {
    while (atomic_load_explicit(&is_held, memory_order_relaxed)) {}
    int is_free = 0;
    if (atomic_compare_exchange_strong_explicit(&is_held, &is_free, 1, memory_order_acquire,
                                                memory_order_relaxed))
      return;
  }
}

static void work(long id) {
  lock();
  count++;
  atomic_store_explicit(&is_held, 0, memory_order_release);
}

static void check(void) { assert(count == N); }
