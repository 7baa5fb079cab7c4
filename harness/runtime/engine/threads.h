// What the runtime asks of the operating system for the threads that run a test.
#pragma once

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <functional>
#include <optional>
#include <string>

#include "ir/job.h"
#include "runtime/engine/pages.h"

namespace fenceline::runtime {

// Pins the calling thread. Returns why that failed, or "".
std::string pin_to(int cpu);
// Pins any thread, by the system's number for it. False, with errno set, if that is refused.
bool move_thread(int thread_id, int cpu);

// A signal that does nothing but interrupt a thread.
int harmless_signal();

// While it lives, the calling thread gives up its CPU many times a millisecond, even from inside a
// test's spin loop, so that the thread it waits for can run.
class ShortTimeSlices {
 public:
  ShortTimeSlices();
  ShortTimeSlices(const ShortTimeSlices&) = delete;
  ShortTimeSlices& operator=(const ShortTimeSlices&) = delete;
  ~ShortTimeSlices();

 private:
  timer_t timer_{};
};

// While it lives, a fault in a test's thread stops that thread for good and is recorded, so that
// what was counted can still be reported. `running` says which thread that is, if any.
class CrashGuard {
 public:
  explicit CrashGuard(const std::atomic<int>& running);
  CrashGuard(const CrashGuard&) = delete;
  CrashGuard& operator=(const CrashGuard&) = delete;
  ~CrashGuard();

  struct Crash {
    int thread;
    std::string what;  // it did
    bool is_failed_assert;
    const std::atomic<int>* running;  // that its guard was given
  };
  // The first in this process.
  static std::optional<Crash> crash();

  // A FailFunction, for the crashes that raise no signal.
  [[noreturn]] static void fail(Mishap what, const char* detail, const char* file, unsigned line);

 private:
  Pages stack_;
  stack_t previous_stack_{};
};

// Two neighbouring instructions almost never have another CPU's access between them, unless an
// interrupt parts them. So a kernel may trap after each: the calling thread, which must have a
// CrashGuard, then idles for a random while each time, and stops trapping after `steps`, or at a
// system call. With a `between`, it calls that instead of idling, and that may step another kernel.
// It returns whether to go on stepping.
void allow_steps(int steps, uint64_t seed, const std::function<bool()>* between = nullptr);

// A kernel that branched over instructions leaves traps over. This takes them, calling no
// `between`.
void finish_steps();

// For the calling thread.
void unblock_signals();

int system_thread_id();
// Whether at one moment they all wait in the kernel with no timeout, as for a mutex or a condition
// variable. It takes a few milliseconds.
bool all_sleep_until_woken(const std::vector<int>& thread_ids);
size_t threads_in_process();

// Lets the process use membarrier, which heavy fences are. Throws if the system will not.
void allow_heavy_fences();

// Interrupts each CPU that is running one of the process's threads. False if the system will not.
bool interrupt_all_cpus();

// CPU time that the whole process has used.
double cpu_seconds();

}  // namespace fenceline::runtime
