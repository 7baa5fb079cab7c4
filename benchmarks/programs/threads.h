/* Runs work(0) to work(N - 1) on a thread each, and then check(). -DN gives the size. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

static void work(long id);
static void check(void);

static void* run_thread(void* id) {
  work((long)id);
  return NULL;
}

int main(void) {
  pthread_t threads[N];
  for (long id = 0; id < N; id++) pthread_create(&threads[id], NULL, run_thread, (void*)id);
  for (long id = 0; id < N; id++) pthread_join(threads[id], NULL);
  check();
  return 0;
}
