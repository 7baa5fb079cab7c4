#include "runtime/engine/threads.h"

#include <linux/membarrier.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <chrono>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "base/error.h"
#include "base/files.h"
#include "base/text.h"
#include "primitives.h"
#include "runtime/sysfs_topology.h"
#include "runtime/tuner/random.h"

namespace fenceline::runtime {
namespace {

constexpr size_t kSignalStackBytes = 256 << 10;

thread_local const std::atomic<int>* running_here = nullptr;

// The first to set `is_claimed` fills it in, and then sets `is_ready`.
struct {
  std::atomic<bool> is_claimed{false}, is_ready{false};
  int thread = 0;
  std::array<char, 1024> what{};
  bool is_failed_assert = false;
  const std::atomic<int>* running = nullptr;
} first_crash;

int thread_here() {
  return running_here == nullptr ? -1 : running_here->load(std::memory_order_relaxed);
}

// Safe in a signal handler, and whatever has become of the heap.
[[noreturn]] void stop_here(std::initializer_list<std::string_view> parts,
                            bool is_failed_assert = false) {
  if (!first_crash.is_claimed.exchange(true)) {
    first_crash.thread = thread_here();
    first_crash.is_failed_assert = is_failed_assert;
    first_crash.running = running_here;
    size_t used = 0;
    for (const std::string_view part : parts)
      used += part.copy(&first_crash.what.at(used), first_crash.what.size() - 1 - used);
    first_crash.is_ready = true;
  }
  while (true) pause();
}

const char* cause_of(int signal) {
  switch (signal) {
    case SIGSEGV:
      return "a segmentation fault; check that each pointer it follows is set, and that no "
             "instruction is privileged";
    case SIGBUS:
      return "a bus error; check that its atomic accesses are aligned";
    case SIGFPE:
      return "an arithmetic fault; check for division by zero";
    case SIGILL:
      return "an illegal instruction; this CPU lacks it, or it cannot run in user space";
    case SIGABRT:
      return "a call of abort(), which a spoilt heap or std::terminate also makes";
    default:
      return "a trap";
  }
}

struct Stepping {
  int steps = 0;
  int taken = 0;
  Random random;
  uint64_t resumed = 0;  // by the timebase
  uint64_t cost = 0;     // of a step
  const std::function<bool()>* between = nullptr;
};
thread_local Stepping stepping;

void on_step(void* context) {
  // A step takes from one microsecond to, in a virtual machine, twenty.
  constexpr uint64_t kMostTicks = 100'000;
  const uint64_t now = cpu::timebase();
  if (stepping.taken > 0) stepping.cost = std::min(now - stepping.resumed, kMostTicks);
  // The call might block the trap's signal, or start a thread that would inherit the stepping.
  if (++stepping.taken >= stepping.steps || cpu::is_at_system_call(context)) {
    stepping.taken = 0;
    cpu::stop_stepping(context);
  } else if (stepping.between != nullptr) {
    const Stepping own = stepping;
    const bool goes_on = (*own.between)();
    stepping = own;
    if (!goes_on) cpu::stop_stepping(context);
  } else if (stepping.random.chance(0.4)) {
    const uint64_t ticks =
        stepping.random.below(stepping.cost * std::min(stepping.steps + 2, 8) + 1);
    while (cpu::timebase() - now < ticks) cpu::pause();
  }
  stepping.resumed = cpu::timebase();
}

void on_fault(int signal, siginfo_t* info, void* context) {
  if (signal == SIGTRAP && cpu::is_step(info->si_code)) {
    on_step(context);
    return;
  }
  if (thread_here() >= 0) stop_here({"crashed with ", cause_of(signal)});
  // Not the test's doing: returning now faults again, fatally.
  std::signal(signal, SIG_DFL);
}

thread_local std::atomic<const timer_t*> slice_timer{nullptr};
std::atomic<bool> has_long_slices{false};

// A slice starts when the thread has its CPU back. A periodic timer would tick while the thread is
// away, so that it could yield again at once, every time, and never run.
void start_slice() {
  constexpr itimerspec kSlice{{}, {0, 100'000}};
  constexpr itimerspec kLongSlice{{}, {0, 20'000'000}};
  if (const timer_t* timer = slice_timer.load())
    timer_settime(*timer, 0, has_long_slices ? &kLongSlice : &kSlice, nullptr);
}

void on_slice_end(int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {
  const int saved = errno;
  sched_yield();
  start_slice();
  errno = saved;
}

void handle(int signal, void (*handler)(int, siginfo_t*, void*)) {
  struct sigaction action {};
  action.sa_sigaction = handler;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART | (signal == SIGTRAP ? SA_NODEFER : 0);
  sigaction(signal, &action, nullptr);
}

// How often each has left its CPU, as text, or nothing unless each is found asleep.
std::optional<Strings> switches_of_sleepers(const std::vector<int>& thread_ids) {
  Strings switches;
  for (const int id : thread_ids) {
    const std::string task = "/proc/self/task/" + std::to_string(id);
    // The file has the system call that the thread is in and its arguments. A futex's fourth is its
    // timeout.
    const Strings call = words(read_if_present(task + "/syscall"));
    if (call.size() <= 4 || call[0] != std::to_string(SYS_futex) || call[4] != "0x0")
      return std::nullopt;
    for (const std::string& line : split(read_if_present(task + "/status"), '\n')) {
      if (line.starts_with("voluntary_ctxt_switches")) switches.push_back(line);
    }
  }
  return switches;
}

}  // namespace

bool move_thread(int thread_id, int cpu) {
  // As many sets as the CPU's number needs: one holds only 1024.
  std::vector<cpu_set_t> sets(cpu / CPU_SETSIZE + 1);
  const size_t bytes = sets.size() * sizeof(cpu_set_t);
  CPU_SET_S(cpu, bytes, sets.data());
  return sched_setaffinity(thread_id, bytes, sets.data()) == 0;
}

std::string pin_to(int cpu) {
  const std::string problem = "cannot pin a thread to CPU " + std::to_string(cpu) + ": ";
  if (!move_thread(0, cpu)) return problem + last_system_error();
  // Some sandboxes say yes and do nothing. Linux has moved the thread by the time it returns.
  const int now = sched_getcpu();
  const bool has_moved = (now < 0 || now == cpu) && allowed_cpus() == std::vector{cpu};
  return has_moved ? "" : problem + "the system accepts the request, but ignores it";
}

int harmless_signal() {
  static std::once_flag installed;
  std::call_once(installed, [] { handle(SIGURG, [](int, siginfo_t*, void*) {}); });
  return SIGURG;
}

ShortTimeSlices::ShortTimeSlices() {
  handle(SIGALRM, on_slice_end);
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGALRM;
  event._sigev_un._tid = system_thread_id();
  if (timer_create(CLOCK_MONOTONIC, &event, &timer_) == 0) slice_timer.store(&timer_);
  start_slice();
}

ShortTimeSlices::~ShortTimeSlices() {
  if (slice_timer.exchange(nullptr) != nullptr) timer_delete(timer_);
}

CrashGuard::CrashGuard(const std::atomic<int>& running) : stack_(kSignalStackBytes) {
  static std::once_flag installed;
  std::call_once(installed, [] {
    for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT})
      handle(signal, on_fault);
  });
  // A test may have spoilt the stack pointer.
  const stack_t stack{.ss_sp = stack_.data(), .ss_flags = 0, .ss_size = kSignalStackBytes};
  sigaltstack(&stack, &previous_stack_);
  running_here = &running;
}

CrashGuard::~CrashGuard() {
  running_here = nullptr;
  sigaltstack(&previous_stack_, nullptr);
}

std::optional<CrashGuard::Crash> CrashGuard::crash() {
  if (!first_crash.is_ready) return std::nullopt;
  return Crash{first_crash.thread, first_crash.what.data(), first_crash.is_failed_assert,
               first_crash.running};
}

void CrashGuard::fail(Mishap what, const char* detail, const char* file, unsigned line) {
  if (file == nullptr) stop_here({deed_of(what), ": ", detail});
  std::array<char, 16> digits{};
  std::to_chars(digits.begin(), digits.end(), line);
  stop_here({deed_of(what), " at ", file, ":", digits.data(), ": ", detail},
            what == Mishap::kFailedAssert);
}

void allow_steps(int steps, uint64_t seed, const std::function<bool()>* between) {
  stepping = {steps, 0, Random(seed), 0, stepping.cost, between};
}

void finish_steps() {
  stepping.between = nullptr;
  // Each round is an instruction or more, and so a trap if any is left.
  for (int round = stepping.steps; round > 0; --round) asm volatile("" ::: "memory");
}

void unblock_signals() {
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
}

int system_thread_id() { return static_cast<int>(syscall(SYS_gettid)); }

// The end of a slice wakes even a sleeper, so slices are long meanwhile. It looks twice, because
// threads that wake each other in turn can each be found asleep.
bool all_sleep_until_woken(const std::vector<int>& thread_ids) {
  has_long_slices = true;
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  const std::optional<Strings> first = switches_of_sleepers(thread_ids);
  const bool all_sleep = first && first == switches_of_sleepers(thread_ids);
  has_long_slices = false;
  return all_sleep;
}

size_t threads_in_process() {
  std::error_code ignored;
  return std::distance(std::filesystem::directory_iterator("/proc/self/task", ignored), {});
}

void allow_heavy_fences() {
  for (const int command :
       {MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, MEMBARRIER_CMD_PRIVATE_EXPEDITED}) {
    if (syscall(SYS_membarrier, command, 0, 0) != 0)
      throw Error("it needs the membarrier system call, which this system refuses: " +
                  last_system_error());
  }
}

bool interrupt_all_cpus() {
  static const bool is_registered =
      syscall(SYS_membarrier, MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED, 0, 0) == 0;
  return is_registered && syscall(SYS_membarrier, MEMBARRIER_CMD_PRIVATE_EXPEDITED, 0, 0) == 0;
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace fenceline::runtime
