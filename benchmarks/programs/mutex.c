/* Each thread appends to a log under a pthread mutex. */
#include "threads.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static long entries[N];
static int length;

static void work(long id) {
  pthread_mutex_lock(&mutex);
  entries[length++] = id;
  pthread_mutex_unlock(&mutex);
}

static void check(void) { assert(length == N); }
