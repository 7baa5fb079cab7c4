/* Michael and Scott's queue, on nodes that are never freed. Even threads push, and odd ones pop. */
#include "threads.h"

struct node {
  struct node *_Atomic next;
  long item;
};

static struct node dummy, nodes[N];
static struct node *_Atomic head = &dummy, *_Atomic tail = &dummy;
static long popped[N];

static int swing(struct node *_Atomic *pointer, struct node *from, struct node *to) {
  return atomic_compare_exchange_strong_explicit(pointer, &from, to, memory_order_release,
                                                 memory_order_relaxed);
}

static void push(struct node *node) {
  for (;;) {
    struct node *last = atomic_load_explicit(&tail, memory_order_acquire);
    struct node *next = atomic_load_explicit(&last->next, memory_order_acquire);
    if (next != NULL) {
      swing(&tail, last, next);
    } else if (swing(&last->next, NULL, node)) {
      swing(&tail, last, node);
      return;
    }
  }
}

static long pop(void) {
  for (;;) {
    struct node *first = atomic_load_explicit(&head, memory_order_acquire);
    struct node *next = atomic_load_explicit(&first->next, memory_order_acquire);
    if (next == NULL) return 0;
    if (swing(&head, first, next)) return next->item;
  }
}

static void work(long id) {
  if (id % 2 == 0) {
    nodes[id].item = id + 1;
    push(&nodes[id]);
  } else {
    popped[id] = pop();
  }
}

static void check(void) {
  for (int i = 3; i < N; i += 2) assert(popped[i] == 0 || popped[i] != popped[i - 2]);
}
