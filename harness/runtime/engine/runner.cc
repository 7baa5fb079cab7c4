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
#include "runtime/sysfs_topology.h"
#include "runtime/system_files.h"

namespace fenceline::runtime {
namespace {

constexpr double kCheckpointSeconds = 2;
constexpr auto kTick = std::chrono::milliseconds(100);
constexpr size_t kMostSpareCpus = 8;
constexpr size_t kTeamsForAStressor = 8;
constexpr int kTicksOfDeadlock = 2;

// A turn in parts that each fit the machine's capacity, with its time and iterations shared out.
std::vector<Turn> one_after_another(const Turn& turn, int threads) {
  if (turn.capacity == 0) return {turn};
  const size_t copies = turn.copies.size();
  const size_t at_once = std::max(1, turn.capacity / threads);
  std::vector<Turn> parts;
  for (size_t i = 0; i < copies; ++i) {
    const uint64_t share = turn.iterations / copies + (i < turn.iterations % copies ? 1 : 0);
    if (i % at_once == 0) parts.push_back({.capacity = turn.capacity});
    parts.back().copies.push_back(turn.copies[i]);
    parts.back().seconds += turn.seconds / static_cast<double>(copies);
    parts.back().iterations += share;
  }
  return parts;
}

class Runner {
 public:
  Runner(Plan plan, const ThreadFunction* kernel, Request request, const Watcher& watcher)
      : plan_(std::move(plan)),
        kernel_(kernel),
        request_(std::move(request)),
        watcher_(watcher),
        ledger_(plan_, request_),
        stressor_(request_.stress, plan_.bears_signals),
        random_(request_.seed) {
    if (plan_.globals.use == GlobalData::Use::kReset) globals_.emplace(plan_, kernel);
  }

  // Returns false if threads had to be left behind.
  bool execute() {
    for (std::vector<Visit> visits; !ledger_.is_stopped();) {
      const Turn turn =
          watcher_.next_turn({ledger_.progress(), ledger_.coverage(), std::exchange(visits, {})});
      if (turn.copies.empty()) {
        inform_watcher();
        break;
      }
      for (const Turn& part : one_after_another(turn, plan_.threads)) {
        if (!take_turn(part)) return false;
        std::ranges::move(ledger_.end_turn(), std::back_inserter(visits));
      }
    }
    return true;
  }

  Report report() {
    Report report = ledger_.report();
    report.interrupted = interrupted_;
    report.failed_assert = failed_assert_.has_value();
    if (failed_assert_) report.sightings.push_back(*failed_assert_);
    report.stress = stressor_.counts();
    if (quota_ < static_cast<double>(request_.cpus.size())) report.cpu_quota = quota_;
    doubt_violations(plan_, report);
    complete_sightings(report, plan_.finding);
    return report;
  }

 private:
  void run_lane(Team& team, int lane, bool is_crowded) {
    if (const std::string why = team.lane_threads().enter(lane); !why.empty())
      ledger_.note_pinning_problem(why);
    {
      const CrashGuard guard(team.running(lane));
      std::optional<ShortTimeSlices> slices;
      if ((team.shares_cpus() || (is_crowded && plan_.may_wait)) && plan_.bears_signals)
        slices.emplace();
      team.run(lane);
    }
    team.lane_threads().leave(lane);
    const std::lock_guard lock(mutex_);
    ++lanes_ended_;
    if (--lanes_running_ == 0) finished_.notify_one();
  }

  void add_team(const Copy& copy, Ledger::Booking& booking, bool is_crowded) {
    Team& team = teams_.emplace_back(
        plan_, kernel_, ledger_, booking, random_.next(),
        Team::Surroundings{CrashGuard::fail, globals_ ? &*globals_ : nullptr, is_crowded});
    lanes_running_ += team.lanes();
    if (request_.is_synthetic) team.lane_threads().lay_over(real_cpus_);
    if (copy.node != kAnyNode &&
        (request_.is_synthetic || team.arena().memory().place_on(copy.node)))
      booking.node = copy.node;
  }

  bool take_turn(const Turn& turn) {
    teams_.clear();
    lanes_ended_ = 0;
    turn_is_over_.store(false, std::memory_order_relaxed);
    const bool is_crowded = turn.capacity > 0 && turn.capacity < std::ssize(turn.copies[0].cpus);
    std::vector<Ledger::Booking>& bookings = ledger_.begin_turn(turn);
    for (size_t i = 0; i < bookings.size(); ++i) add_team(turn.copies[i], bookings[i], is_crowded);
    try {
      for (Team& team : teams_) {
        for (int lane = 0; lane < team.lanes(); ++lane)
          threads_.emplace_back(
              [this, &team, lane, is_crowded] { run_lane(team, lane, is_crowded); });
      }
      start_stress(turn);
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

  // Spare CPUs go first. The stress that was asked for does not depend on there being any.
  void start_stress(const Turn& turn) {
    const size_t spare = std::min(turn.spare.size(), kMostSpareCpus);
    const size_t needed =
        request_.stress.empty() ? 0 : (teams_.size() - 1) / kTeamsForAStressor + 1;
    const size_t threads = std::max(spare, needed);
    for (size_t i = 0; i < threads; ++i) {
      std::vector<Team*> own;
      for (size_t team = i % teams_.size(); team < teams_.size(); team += threads)
        own.push_back(&teams_[team]);
      const int cpu =
          i < spare ? turn.spare[i] : own[0]->lane_threads().cpu_of(random_.below(own[0]->lanes()));
      threads_.emplace_back([this, own, cpu, has_own_cpu = i < spare, seed = random_.next()] {
        move_thread(0, cpu);
        stressor_.run(own, has_own_cpu, turn_is_over_, seed);
      });
    }
  }

  void note_failed_assert(const std::atomic<int>* running) {
    failed_assert_ = {.state = "", .count = 1};
    for (const Team& team : teams_) {
      for (int lane = 0; lane < team.lanes(); ++lane) {
        if (&team.running(lane) == running) failed_assert_->cpus = team.seating().cpus;
      }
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
        if (crash->is_failed_assert) note_failed_assert(crash->running);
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
          ids.push_back(team.lane_threads().thread_id(lane));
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
  const std::vector<int> real_cpus_ = allowed_cpus();
  Ledger ledger_;
  Stressor stressor_;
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
  std::optional<Sighting> failed_assert_;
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
  auto run = std::make_unique<Runner>(with_orders_tried(plan, kernel), kernel, request, watcher);
  if (run->execute()) return run->report();
  // Its threads cannot be stopped, and they use it.
  return run.release()->report();
}

}  // namespace fenceline::runtime
