/* Mellor-Crummey and Scott's queue lock: each waiter spins on a node of its own. */
#include "threads.h"

struct waiter {
  struct waiter *_Atomic next;
  atomic_int must_wait;
};

static struct waiter *_Atomic tail;
static struct waiter waiters[N];
static long count;

static void lock(struct waiter *me) {
  atomic_store_explicit(&me->next, NULL, memory_order_relaxed);
  atomic_store_explicit(&me->must_wait, 1, memory_order_relaxed);
  struct waiter *ahead = atomic_exchange_explicit(&tail, me, memory_order_acq_rel);
  if (ahead == NULL) return;
  atomic_store_explicit(&ahead->next, me, memory_order_release);
  while (atomic_load_explicit(&me->must_wait, memory_order_acquire)) {}
}

static void unlock(struct waiter *me) {
  struct waiter *behind = me;
  if (atomic_compare_exchange_strong_explicit(&tail, &behind, NULL, memory_order_release,
                                              memory_order_relaxed))
    return;
  while ((behind = atomic_load_explicit(&me->next, memory_order_acquire)) == NULL) {}
  atomic_store_explicit(&behind->must_wait, 0, memory_order_release);
}

static void work(long id) {
  lock(&waiters[id]);
  count++;
  unlock(&waiters[id]);
}

static void check(void) { assert(count == N); }
