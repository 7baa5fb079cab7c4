/* A sequence lock. One thread writes a pair twice, and the others read it. */
#include "threads.h"

static atomic_uint sequence;
static atomic_long first, second;

static void write_pair(long value) {
  unsigned now = atomic_load_explicit(&sequence, memory_order_relaxed);
  atomic_store_explicit(&sequence, now + 1, memory_order_relaxed);
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&first, value, memory_order_relaxed);
  atomic_store_explicit(&second, value, memory_order_relaxed);
  atomic_store_explicit(&sequence, now + 2, memory_order_release);
}

static void read_pair(void) {
  for (;;) {
    unsigned before = atomic_load_explicit(&sequence, memory_order_acquire);
    if (before % 2 != 0) continue;
    long a = atomic_load_explicit(&first, memory_order_relaxed);
    long b = atomic_load_explicit(&second, memory_order_relaxed);
    atomic_thread_fence(memory_order_acquire);
    if (atomic_load_explicit(&sequence, memory_order_relaxed) != before) continue;
    assert(a == b);
    return;
  }
}

static void work(long id) {
  if (id != 0) return read_pair();
  write_pair(1);
  write_pair(2);
}

static void check(void) { assert(first == 2 && second == 2); }
