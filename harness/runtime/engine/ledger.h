// What all the copies of a running test share: the budget, the counts and the tuners.
#pragma once

#include <atomic>

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "ir/report.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/counter.h"
#include "runtime/engine/meeting.h"
#include "runtime/engine/placement.h"
#include "runtime/tuner/tuning.h"

namespace fenceline::runtime {

// A run is a series of turns, each in one placement. The atomics here publish nothing but their
// own values, so they are relaxed; the rest is under the mutex, which is taken once a trial.
class Ledger {
 public:
  Ledger(const Plan& plan, const Request& request);

  // Between turns, with no copy running. Zero iterations is no limit.
  void begin_turn(const Placement& placement, double seconds, uint64_t iterations);
  void end_turn();

  // How many of `wanted` iterations a copy may run now; zero when the turn is over.
  long claim(long wanted, double now);
  Trial begin_trial();
  void end_trial(const Trial& trial, const Counts& counts, double seconds);
  int number_of(State state);

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  [[nodiscard]] bool is_stopped() const { return stopped_.load(std::memory_order_relaxed); }
  void fail(const std::string& why);
  void note_pinning_problem(const std::string& why);

  [[nodiscard]] const Knobs& knobs() const { return turn_->tuner->knobs(); }
  [[nodiscard]] bool is_simulated() const { return request_.is_simulated; }
  // The totals, without the states.
  Tally progress();
  Report report();

 private:
  static constexpr int kFiltered = -1;
  static constexpr uint64_t kTrialsBetweenLists = 64;

  struct Row {
    StateCount total;
    bool is_hit = false;
  };
  struct Kind {
    PlacementReport report;
    std::unique_ptr<Tuning> tuner;
    std::vector<uint64_t> counts{};
  };

  void start_clock();
  void list_wanted();
  [[nodiscard]] bool has_reached_goal() const;
  [[nodiscard]] double variety_share() const;
  [[nodiscard]] Tally totals() const;

  const Plan& plan_;
  const Request& request_;

  // Set between turns.
  Kind* turn_ = nullptr;
  double turn_started_ = 0;
  bool turn_is_counted_ = false;
  double trial_scale_ = 1;

  alignas(kPadding) std::atomic<int64_t> unclaimed_{0};
  alignas(kPadding) std::atomic<bool> stopped_{false};
  std::atomic<bool> has_few_{true};  // iterations
  std::atomic<double> turn_ends_{0};

  alignas(kPadding) std::mutex mutex_;
  std::map<State, int> numbers_;  // of full states, with what only the filter reads
  std::map<State, int> rows_of_states_;
  std::vector<Row> rows_;
  std::map<State, Verdict> allowed_;
  size_t unseen_ = 0;  // of those
  Wanted wanted_;
  bool has_seen_condition_ = false;
  bool ended_early_ = false;
  std::map<std::string, Kind> kinds_;
  double started_ = 0;
  uint64_t iterations_ = 0;
  uint64_t positive_ = 0;
  uint64_t hits_ = 0;
  uint64_t trials_ = 0;
  uint64_t last_discovery_ = 0;  // in trials
  std::string failure_, pinning_problem_;
};

}  // namespace fenceline::runtime
