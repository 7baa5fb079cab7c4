#include "checker/replay/supervisor.h"

#include <sys/prctl.h>
#include <sys/single_threaded.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "base/files.h"
#include "checker/replay/board.h"
#include "checker/replay/engine.h"
#include "checker/replay/findings.h"
#include "runtime/wire.h"

namespace fenceline::replay {
namespace {

constexpr double kSecondsBetweenNews = 0.2;
// As shares of the time limit:
constexpr double kEstimateFrom = 0.1;
constexpr double kEstimateFor = 0.02;
constexpr double kHuntFrom = 0.7;

ExplorationCounts counts_now() {
  ExplorationCounts counts{.hunted = board->hunted,
                           .estimate = board->estimate,
                           .has_mixed_sizes = board->has_mixed_sizes,
                           .reads_clock = board->reads_clock,
                           .always_notifies = board->always_notifies};
  for (const Board::Counts& each : board->counts) {
    counts.executions += each.executions;
    counts.blocked += each.blocked;
  }
  return counts;
}

// Processes that can be killed together, with all that they fork.
class Group {
 public:
  Group() = default;
  Group(const Group&) = delete;
  Group& operator=(const Group&) = delete;
  ~Group() { stop(); }

  void start(trust::Search::Mode mode, double seconds, uint64_t seed) {
    const pid_t supervisor = getpid();
    const pid_t child = fork();
    if (child < 0) throw Error("the search cannot start: " + last_system_error());
    setpgid(child, leader_);
    if (child != 0) return void(leader_ = leader_ != 0 ? leader_ : child);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != supervisor) _exit(1);
    run_engine(mode, seconds, seed);
  }

  bool is_running() {
    for (int status = 0; leader_ != 0;) {
      const pid_t ended = waitpid(-leader_, &status, WNOHANG);
      if (ended == 0) return true;
      if (ended < 0) leader_ = 0;
      has_died_ |= ended > 0 && status != 0;
    }
    return false;
  }

  [[nodiscard]] bool has_died() const { return has_died_; }

  void stop() {
    if (leader_ == 0) return;
    // With the lock held, none is half way through a message. One that has died may hold it.
    const double patience = seconds_now() + 1;
    while (board->is_locked.exchange(true) && seconds_now() < patience) continue;
    kill(-leader_, SIGKILL);
    while (waitpid(-leader_, nullptr, 0) > 0) continue;
    leader_ = 0;
    board->is_locked = false;
  }

 private:
  pid_t leader_ = 0;
  bool has_died_ = false;
};

class Supervisor {
 public:
  void run() {
    bool is_over = false;
    while (!is_over && !is_late()) {
      board->must_restart = false;
      board->gap_count = 0;

      board->idle_jobs = std::min<int>(request.jobs, Board::kMostJobs / 2) - 1;
      for (Board::Counts& each : board->counts)
        each.executions = each.blocked = each.is_taken = false;
      send({.kind = ExplorationNews::Kind::kRestart});
      is_over = search() && !board->must_restart;
      if (is_hopeless_) break;
    }
    if (is_over) return;
    note_gap(board->has_finding ? Unknown::Reason::kStoppedAtFinding : Unknown::Reason::kTime);
    while (!is_late()) hunt();
  }

 private:
  [[nodiscard]] double elapsed() const { return seconds_now() - start_; }

  bool is_late() {
    if (board->has_finding) limit_ = std::min(limit_, elapsed() + request.patience);
    return elapsed() >= limit_;
  }

  // Until a child ends, or a little while has passed.
  void pause() {
    sigset_t children;
    sigemptyset(&children);
    sigaddset(&children, SIGCHLD);
    const timespec wait{0, 20'000'000};
    sigtimedwait(&children, nullptr, &wait);
    if (elapsed() < next_news_) return;
    next_news_ = elapsed() + kSecondsBetweenNews;
    send({.kind = ExplorationNews::Kind::kProgress, .counts = counts_now()});
  }

  // Whether it came to its end.
  bool search() {
    Group workers;
    Group estimator;
    const double begun = elapsed();
    workers.start(trust::Search::Mode::kExhaustive, 0, 1);
    while (workers.is_running()) {
      if (board->must_restart || is_late()) return false;
      if (elapsed() > kEstimateFrom * request.seconds && !std::exchange(has_estimated_, true))
        estimator.start(trust::Search::Mode::kProbing, kEstimateFor * request.seconds, 1);
      if (elapsed() > kHuntFrom * request.seconds && !board->has_finding) {
        const ExplorationCounts counts = counts_now();
        const auto done = static_cast<double>(counts.executions + counts.blocked);
        // An estimate that the search has long passed says only that it is large.
        const double total = counts.estimate > done / 2 ? counts.estimate : 4 * done;
        is_hopeless_ = done > 0 && total / done > 2 * (limit_ - begun) / (elapsed() - begun);
        if (is_hopeless_) return false;
      }
      pause();
    }
    if (workers.has_died()) note_gap(Unknown::Reason::kCorruption);
    return true;
  }

  void hunt() {
    Group hunters;
    board->must_restart = false;
    for (int i = 0; i < request.jobs; ++i)
      hunters.start(trust::Search::Mode::kHunting, limit_ - elapsed(), ++seed_);
    while (hunters.is_running() && !board->must_restart && !is_late() && !board->has_finding)
      pause();
    if (!board->must_restart) limit_ = 0;
  }

  double start_ = seconds_now();
  double limit_ = request.seconds;
  double next_news_ = kSecondsBetweenNews;
  uint64_t seed_ = 1;
  bool has_estimated_ = false;
  bool is_hopeless_ = false;
};

// A line each. The next is not sent until the last has been answered.
bool read_request(const Descriptor& input) {
  std::string text;
  std::array<char, 4096> buffer{};
  while (!text.ends_with('\n')) {
    const ssize_t size = read(input.get(), buffer.data(), buffer.size());
    if (size <= 0) return false;
    text.append(buffer.data(), size);
  }
  request = runtime::decode<ExplorationRequest>(text);
  return true;
}

}  // namespace

int supervise() {
  const Descriptor input(dup(STDIN_FILENO));
  open_board();
  sigset_t children;
  sigemptyset(&children);
  sigaddset(&children, SIGCHLD);
  sigprocmask(SIG_BLOCK, &children, nullptr);
  // libstdc++ counts references without atomics while this is set.
  __libc_single_threaded = 0;
  try {
    while (read_request(input)) {
      if (image.handle == nullptr) load_program(request.library);
      clear_board();
      Supervisor().run();
      send({.kind = ExplorationNews::Kind::kEnd, .counts = counts_now()});
    }
  } catch (const Error& error) {
    send({.kind = ExplorationNews::Kind::kError, .error = error.what()});
  }
  return 0;
}

}  // namespace fenceline::replay
