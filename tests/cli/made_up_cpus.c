/* For LD_PRELOAD: a thread believes that it is on the CPU that it last asked for. */
#define _GNU_SOURCE
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

static __thread int asked = -1;

int sched_setaffinity(pid_t thread, size_t bytes, const cpu_set_t *set) {
  for (size_t cpu = 0; thread == 0 && cpu < 8 * bytes; cpu++) {
    if (CPU_ISSET_S(cpu, bytes, set)) asked = (int)cpu;
  }
  return (int)syscall(SYS_sched_setaffinity, thread, bytes, set);
}

int sched_getcpu(void) { return asked; }
