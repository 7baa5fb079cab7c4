#include "runtime/engine/runner.h"

#include <algorithm>
#include <condition_variable>
#include <memory>
#include <optional>
#include <thread>
#include <utility>

#include "base/quantity.h"
#include "runtime/engine/orders.h"
#include "runtime/engine/stress.h"
#include "runtime/engine/team.h"
#include "runtime/engine/threads.h"
#include "runtime/system_files.h"

namespace fenceline::runtime {
namespace {

constexpr double kLongestTurnSeconds = 0.25;
constexpr double kCheckpointSeconds = 2;
constexpr auto kTick = std::chrono::milliseconds(100);
constexpr size_t kMostStressThreads = 8;
constexpr int kTicksOfDeadlock = 2;

class Run {
 public:
  Run(Plan plan, const ThreadFunction* kernel, Request request, const Watcher& watcher)
      : plan_(std::move(plan)),
        kernel_(kernel),
        request_(std::move(request)),
        watcher_(watcher),
        ledger_(plan_, request_),
        random_(request_.seed) {
    if (plan_.globals.use == GlobalData::Use::kReset) globals_.emplace(plan_, kernel);
  }

  // Returns false if threads had to be left behind.
  bool execute() {
    for (size_t turn = 0; !ledger_.is_stopped(); ++turn) {
      const std::vector<Placement> placements = usable_placements();
      const size_t kinds = placements.size();
      const Tally done = ledger_.progress();
      // Even a short run visits every kind, and each twice where that lets stress have a turn.
      const bool has_copies = placements[0].copies.size() > 1;
      const size_t least_turns = kinds * (has_copies ? 2 : 1);
      double seconds = kLongestTurnSeconds;
      if (request_.seconds > 0) {
        seconds = std::min({seconds, request_.seconds / static_cast<double>(least_turns),
                            request_.seconds - done.seconds});
        if (seconds <= 0 && turn > 0) break;
      }
      uint64_t iterations = 0;
      if (request_.iterations > 0) {
        iterations =
            std::min(request_.iterations / least_turns + 1, request_.iterations - done.iterations);
        if (iterations == 0) break;
      }
      Placement placement = placements[turn % kinds];
      if (turn / kinds % 2 == 1 && placement.spare.empty() && placement.copies.size() > 1) {
        placement.spare = placement.copies.back();
        placement.copies.pop_back();
      }
      ledger_.begin_turn(placement, seconds, iterations);
      if (!take_turn(placement)) return false;
      ledger_.end_turn();
    }
    return true;
  }

  Report report() {
    Report report = ledger_.report();
    report.interrupted = interrupted_;
    report.failed_assert = failed_assert_;
    if (quota_ < static_cast<double>(request_.cpus.size())) report.cpu_quota = quota_;
    doubt_violations(plan_, report);
    return report;
  }

 private:
  std::vector<Placement> usable_placements() {
    std::vector<Placement> placements = plan_placements(request_.cpus, plan_.threads, random_);
    Strings offered;
    for (const Placement& each : placements) offered.push_back(each.kind);
    std::erase_if(placements, [&](const Placement& each) {
      return !request_.placements.empty() && contains(placement_kinds(), each.kind) &&
             !contains(request_.placements, each.kind);
    });
    if (placements.empty()) {
      throw Error("these CPUs have no placement of the kinds " + join(request_.placements, ", ") +
                  " for " + std::to_string(plan_.threads) + " threads; they have " +
                  join(offered, ", "));
    }
    // All copies of the test would share its globals.
    for (Placement& each : placements) {
      if (plan_.globals.use != GlobalData::Use::kNone) each.copies.resize(1);
    }
    return placements;
  }

  void pin(int cpu) {
    if (const std::string why = pin_to(cpu); !why.empty()) ledger_.note_pinning_problem(why);
  }

  void run_lane(Team& team, int lane) {
    pin(team.cpu_of(lane));
    {
      const CrashGuard guard(team.running(lane));
      std::optional<ShortTimeSlices> slices;
      if (team.shares_cpus() && plan_.bears_signals) slices.emplace();
      team.run(lane);
    }
    const std::lock_guard lock(mutex_);
    ++lanes_ended_;
    if (--lanes_running_ == 0) finished_.notify_one();
  }

  bool take_turn(const Placement& placement) {
    teams_.clear();
    lanes_ended_ = 0;
    turn_is_over_.store(false, std::memory_order_relaxed);
    for (const std::vector<int>& cpus : placement.copies) {
      lanes_running_ += teams_
                            .emplace_back(plan_, kernel_, ledger_, cpus, random_.next(),
                                          CrashGuard::fail, globals_ ? &*globals_ : nullptr)
                            .lanes();
    }
    try {
      start_threads(placement);
    } catch (const std::system_error& problem) {
      ledger_.fail(std::string("cannot start a thread: ") + problem.what());
      return false;
    }
    if (!supervise()) return false;
    turn_is_over_.store(true, std::memory_order_relaxed);
    for (std::thread& thread : threads_) thread.join();
    threads_.clear();
    return true;
  }

  void start_threads(const Placement& placement) {
    for (Team& team : teams_) {
      for (int lane = 0; lane < team.lanes(); ++lane) {
        threads_.emplace_back([this, &team, lane] { run_lane(team, lane); });
      }
    }
    for (size_t i = 0; i < std::min(placement.spare.size(), kMostStressThreads); ++i) {
      threads_.emplace_back([this, i, cpu = placement.spare[i], seed = random_.next()] {
        pin(cpu);
        run_stress(teams_[i % teams_.size()], turn_is_over_, seed);
      });
    }
  }

  bool wait_for_lanes() {
    std::unique_lock lock(mutex_);
    return finished_.wait_for(lock, kTick, [&] { return lanes_running_ == 0; });
  }

  // A hang is judged by CPU time, so that a busy or suspended machine does not look like one. A
  // thread that sleeps for ever uses none, and is caught by counting ticks.
  bool supervise() {
    const auto least_ticks = static_cast<int>(request_.patience * 5);
    uint64_t batches = 0;
    double cpu_at_progress = cpu_seconds();
    for (int quiet_ticks = 0, sleeping_ticks = 0; !wait_for_lanes();) {
      inform_watcher();
      uint64_t now = 0;
      for (const Team& team : teams_) now += team.batches();
      if (std::exchange(batches, now) != now) {
        cpu_at_progress = cpu_seconds();
        quiet_ticks = 0;
      }
      ++quiet_ticks;
      std::string failure;
      const bool has_spun = cpu_seconds() - cpu_at_progress > request_.patience;
      sleeping_ticks = quiet_ticks > 1 && is_deadlocked() ? sleeping_ticks + 1 : 0;
      if (const std::optional<CrashGuard::Crash> crash = CrashGuard::crash()) {
        failure = name_of({crash->thread}) + " " + crash->what;
        failed_assert_ = crash->is_failed_assert;
      } else if (sleeping_ticks == kTicksOfDeadlock) {
        failure = hang("stopped in a deadlock: asleep, with no thread left to wake or to unlock");
      } else if (quiet_ticks > least_ticks * (has_spun ? 1 : 20)) {
        failure = hang("stopped making progress: a loop never ends, or a lock is never released");
      }
      if (!failure.empty()) {
        ledger_.fail(failure);
        return false;
      }
      if (interrupted_ && quiet_ticks > 5) return false;
    }
    inform_watcher();
    return true;
  }

  // Each copy has ended its turn, or all its threads that are left sleep. One that the test itself
  // has started could still wake them.
  bool is_deadlocked() {
    const std::vector<int> waiting = threads_in_test();
    if (waiting.empty() || !all_sleep_until_woken(waiting) || waiting != threads_in_test())
      return false;
    const std::lock_guard lock(mutex_);
    return threads_in_process() <= threads_before_ + threads_.size() - lanes_ended_;
  }

  // The system's numbers for the lanes that are in the test's code.
  [[nodiscard]] std::vector<int> threads_in_test() const {
    std::vector<int> ids;
    for (const Team& team : teams_) {
      for (int lane = 0; lane < team.lanes(); ++lane) {
        if (team.running(lane).load(std::memory_order_relaxed) != Team::kNoThread)
          ids.push_back(team.thread_id(lane));
      }
    }
    return ids;
  }

  [[nodiscard]] std::string name_of(const std::set<int>& threads) const {
    const auto part = static_cast<Part>(*threads.begin() - plan_.threads);
    if (part == Part::kMake) return "the state's constructor";
    if (part == Part::kDestroy) return "the state's destructor";
    return (threads.size() == 1 ? "thread " : "threads ") +
           format_cpu_list({threads.begin(), threads.end()});
  }

  std::string hang(const std::string& how) {
    std::set<int> stuck;
    for (const Team& team : teams_) {
      for (int lane = 0; lane < team.lanes(); ++lane) {
        stuck.insert(team.running(lane).load(std::memory_order_relaxed));
      }
    }
    stuck.erase(Team::kNoThread);
    if (stuck.empty()) return "the test stopped making progress";
    return name_of(stuck) + " " + how;
  }

  void inform_watcher() {
    const Tally done = ledger_.progress();
    if (!watcher_.progress(done)) {
      interrupted_ = true;
      ledger_.stop();
    }
    if (done.seconds - last_checkpoint_ < kCheckpointSeconds) return;
    last_checkpoint_ = done.seconds;
    watcher_.checkpoint(report());
  }

  const Plan plan_;
  const ThreadFunction* kernel_;
  const Request request_;
  const Watcher& watcher_;
  const double quota_ = SystemFiles::here().cpu_quota();
  Ledger ledger_;
  Random random_;
  std::optional<Globals> globals_;
  std::deque<Team> teams_;
  std::vector<std::thread> threads_;
  std::atomic<bool> turn_is_over_{false};
  std::mutex mutex_;
  std::condition_variable finished_;
  int lanes_running_ = 0;
  size_t lanes_ended_ = 0;
  const size_t threads_before_ = threads_in_process();
  bool failed_assert_ = false;
  bool interrupted_ = false;
  double last_checkpoint_ = 0;
};

}  // namespace

Report run_test(const Plan& plan, const ThreadFunction* kernel, const Request& request,
                const Watcher& watcher) {
  if (plan.vector_bytes > 0 && !cpu::set_vector_bytes(plan.vector_bytes)) {
    throw Error("it is written for vectors of " + std::to_string(8 * plan.vector_bytes) +
                " bits, which this CPU does not have");
  }
  if (plan.has_heavy_fence) allow_heavy_fences();
  auto run = std::make_unique<Run>(with_orders_tried(plan, kernel), kernel, request, watcher);
  if (run->execute()) return run->report();
  // Its threads cannot be stopped, and they use it.
  return run.release()->report();
}

}  // namespace fenceline::runtime
