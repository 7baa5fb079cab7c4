/* Vyukov's bounded queue, with two slots. Even threads push an item, and odd ones pop one. */
#include "threads.h"

#define SLOTS 2

static struct slot {
  atomic_long turn;
  long item;
} slots[SLOTS] = {{0}, {1}};
static atomic_long head, tail;
static long popped[N];

/* Takes the next position once its slot has come round to `lead` past it. */
static long claim(atomic_long *end, long lead) {
  for (;;) {
    long at = atomic_load_explicit(end, memory_order_relaxed);
    if (atomic_load_explicit(&slots[at % SLOTS].turn, memory_order_acquire) != at + lead) continue;
    if (atomic_compare_exchange_strong_explicit(end, &at, at + 1, memory_order_relaxed,
                                                memory_order_relaxed))
      return at;
  }
}

static void work(long id) {
  long at = id % 2 == 0 ? claim(&tail, 0) : claim(&head, 1);
  struct slot *slot = &slots[at % SLOTS];
  if (id % 2 == 0) {
    slot->item = id + 1;
    atomic_store_explicit(&slot->turn, at + 1, memory_order_release);
  } else {
    popped[id] = slot->item;
    atomic_store_explicit(&slot->turn, at + SLOTS, memory_order_release);
  }
}

static void check(void) {
  for (int i = 1; i < N; i += 2) assert(popped[i] != 0 && (i == 1 || popped[i] != popped[i - 2]));
}
