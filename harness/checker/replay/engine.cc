#include "checker/replay/engine.h"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <set>

#include "checker/replay/board.h"
#include "checker/replay/checkpoint.h"
#include "checker/replay/life_cycle.h"
#include "checker/replay/loops.h"
#include "checker/replay/order_trial.h"
#include "checker/replay/rounds.h"
#include "checker/replay/tracing.h"
#include "fibres.h"

namespace fenceline::replay {
namespace {

using Mode = trust::Search::Mode;

constexpr size_t kMostStates = 100'000;
constexpr double kSecondsBetweenForks = 0.01;

Thread main_thread_at_checkpoint;
std::optional<std::vector<int64_t>> last_state;
std::set<std::vector<int64_t>> sent_states;

void on_signal(int signal, siginfo_t* info, void* context) {
  using enum Finding::Cause;
  const uintptr_t address = address_of(info->si_addr);
  if (signal == SIGSEGV && take_write_fault(address)) return;
  if (running == nullptr) _exit(2);
  // The hooks check the program's pointers for null, so this fault is not the program's.
  const bool is_null = info->si_code == SEGV_MAPERR && address < 16 * kPageBytes;
  if (is_null && image.own_code[0].has(cpu::interrupted_instruction(context))) _exit(2);
  // Unwinding a smashed stack faults again.
  static uint64_t unwinding_run = 0;
  is_stack_broken = std::exchange(unwinding_run, run_number) == run_number ||
                    (signal == SIGSEGV && address == cpu::interrupted_instruction(context));
  program_counter();
  unwinding_run = 0;
  running->has_staged = false;
  library_depth = 0;
  if (signal == SIGFPE) fail(kDivision);
  if (signal == SIGILL || signal == SIGTRAP)
    fail(kTrap, signal == SIGILL ? "__builtin_trap" : "breakpoint");
  if (stack_of(running->id).start - address <= kGuardBytes) fail(kStackOverflow);
  if (is_null) fail(kNullPointer);
  fail(info->si_code == SEGV_ACCERR && image.whole.has(address) ? kReadOnly : kWildPointer);
}

void catch_signals() {
  static std::array<char, 1U << 18U> memory;
  const stack_t stack{memory.data(), 0, memory.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_sigaction = on_signal;
  // The handler leaves by switching fibres, and so never unblocks its signal.
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP})
    sigaction(signal, &action, nullptr);
}

void take_checkpoint() {
  is_solo = false;
  main_thread_at_checkpoint = threads[0];
  checkpoint_loops();
  checkpoint_life_cycle();
  size_t thread_local_bytes = 0;
  for (const Image::ThreadLocals& each : image.thread_locals)
    thread_local_bytes = std::max(thread_local_bytes, each.offset + each.bytes);
  keep({address_of(threads[0].stack_pointer), stack_of(0).end}, false);
  keep({stack_of(0).end, stack_of(0).end + thread_local_bytes}, true);
  keep(checkpoint_heap(), true);
  for (const Range& range : image.data) keep(range, true);
}

Ending replay(bool traces) {
  reset_shadow();
  restore_kept();
  reset_heap();
  reset_loops();
  reset_life_cycle();
  start_tracing(traces);
  threads[0] = main_thread_at_checkpoint;
  thread_count = 1;
  last_state.reset();
  return run_program();
}

void send_state() {
  if (!last_state || sent_states.contains(*last_state)) return;
  if (sent_states.size() == kMostStates) return note_gap(Unknown::Reason::kStates);
  sent_states.insert(*last_state);
  send({.states = {*last_state}});
}

enum class Result { kAbandoned, kBlocked, kComplete };

// Nothing if it must be run again with tracing.
std::optional<Result> examine(Ending ending) {
  if (ending == Ending::kRetrace) return std::nullopt;
  if (ending == Ending::kAbandoned) return Result::kAbandoned;
  look_for_reusable_blocks();
  const std::span all(threads.data(), thread_count);
  const auto count = [&](Thread::State state) {
    return std::ranges::count(all, state, &Thread::state);
  };
  if (count(Thread::State::kEnded) + count(Thread::State::kUnborn) < thread_count) {
    check_restored_rounds();
    if (is_hang() && !report_hang()) return std::nullopt;
    if (!last_state) return Result::kBlocked;
  }
  send_state();
  if (request.orders.is_on && thread_count > 1) note_possible_load_buffering();
  return Result::kComplete;
}

Result run_graph() {
  std::optional<Result> result = examine(replay(false));
  while (!result) result = examine(replay(true));
  return *result;
}

Board::Counts& claim_counts() {
  for (;;) {
    for (Board::Counts& counts : board->counts) {
      if (!counts.is_taken.exchange(true)) return counts;
    }
  }
}

// Returns whether this is the new process.
bool share_work() {
  static double last_fork = seconds_now();
  if (seconds_now() - last_fork < kSecondsBetweenForks || !search.can_split()) return false;
  int idle = board->idle_jobs;
  if (idle <= 0 || !board->idle_jobs.compare_exchange_strong(idle, idle - 1)) return false;
  // Each is the supervisor's own child, and dies with it.
  const pid_t supervisor = getppid();
  const long child = cpu::system_call(SYS_clone, CLONE_PARENT | SIGCHLD, 0);
  last_fork = seconds_now();
  if (child < 0) return false;
  if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != supervisor)) _exit(1);
  search.keep_half(child == 0);
  return child == 0;
}

void count(Board::Counts& counts, Result result) {
  if (result == Result::kAbandoned) return;
  std::atomic<uint64_t>& counter = result == Result::kComplete ? counts.executions : counts.blocked;
  counter.store(counter.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
}

void search_exhaustively() {
  Board::Counts* counts = &claim_counts();
  uint64_t runs = 0;
  do {
    count(*counts, run_graph());
    if (++runs == request.most_executions) return note_gap(Unknown::Reason::kStates);
    if (runs % 32 == 0 && board->idle_jobs > 0 && share_work()) counts = &claim_counts();
  } while (search.next());
  counts->is_taken = false;
  ++board->idle_jobs;
}

void estimate(double deadline) {
  double total = 0;
  for (double probes = 1; seconds_now() < deadline; ++probes) {
    do {
      if (run_graph() != Result::kAbandoned && !search.has_strayed()) total += search.weight();
    } while (search.next());
    board->estimate = total / probes;
  }
}

void hunt(double deadline) {
  has_random_turns = true;
  while (seconds_now() < deadline) {
    if (run_graph() != Result::kAbandoned) ++board->hunted;
    search.next();
  }
}

}  // namespace

void observe_state(std::span<const int64_t> values) {
  last_state.emplace(values.begin(), values.end());
}

void run_engine(Mode mode, double seconds, uint64_t seed) {
  const double deadline = seconds_now() + seconds;
  lessons = {board->lessons.data(), board->lesson_count};
  for (int t = 0; t < trust::kMostThreads; ++t)
    private_stacks[t] = {stack_of(t).start, stack_of(t).end - board->shared_depths[t]};

  search.start(mode, seed);
  seed_turns(seed);
  fenceline_context.fill = request.zeroes_memory ? 0 : kUnwritten;
  catch_signals();
  prepare_main();
  const Ending ending = run_program();
  if (ending != Ending::kCheckpoint) {
    const Result result = examine(ending).value_or(Result::kAbandoned);
    if (mode == Mode::kExhaustive) count(claim_counts(), result);
    _exit(0);
  }
  take_checkpoint();
  if (mode == Mode::kExhaustive) search_exhaustively();
  if (mode == Mode::kProbing) estimate(deadline);
  if (mode == Mode::kHunting) hunt(deadline);
  _exit(0);
}

}  // namespace fenceline::replay
