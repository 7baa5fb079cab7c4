// What all the copies of a running test share: the budget, the counts and the tuners.
#pragma once

#include <atomic>

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "ir/turn.h"
#include "runtime/engine/batch_limit.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/counter.h"
#include "runtime/engine/meeting.h"
#include "runtime/tuner/tuning.h"

namespace fenceline::runtime {

// Where a trial's threads ran.
struct Seating {
  std::vector<int> cpus;  // by thread; empty if they could not be pinned
  bool is_scheduled = false;
  bool was_migrating = false;
};

// A run is a series of turns. The atomics here publish nothing but their own values, so they are
// relaxed; the rest is under the mutex, which is taken once a trial.
class Ledger {
 public:
  // Each kind of placement is tuned and reported apart.
  struct Kind {
    PlacementReport report;
    std::unique_ptr<Tuning> tuner;
    std::vector<uint64_t> counts{};
    bool is_in_turn = false;
  };

  // One copy's part in a turn. During the turn only its leader uses it.
  struct alignas(kPadding) Booking {
    Kind* kind = nullptr;
    uint64_t unclaimed = 0;  // iterations
    BatchLimit batch_limit;
    Visit visit;
    int node = kAnyNode;  // that its memory is known to be on
    double distance = 0;  // between its CPUs, as nanoseconds for a meeting; zero if not known
  };

  Ledger(const Plan& plan, const Request& request);

  // These two are for between turns, with no copy running. There is a booking for each copy.
  std::vector<Booking>& begin_turn(const Turn& turn);
  std::vector<Visit> end_turn();

  // How many of `wanted` iterations a copy may run now; zero when its turn is over.
  long claim(Booking& booking, long wanted, double now);
  Trial begin_trial(Booking& booking);
  void end_trial(Booking& booking, const Trial& trial, const Seating& seating, const Counts& counts,
                 double seconds);
  int number_of(State state);

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  [[nodiscard]] bool is_stopped() const { return stopped_.load(std::memory_order_relaxed); }
  void fail(const std::string& why);
  void note_pinning_problem(const std::string& why);

  [[nodiscard]] bool is_simulated() const { return request_.is_simulated; }
  // The totals, without the states.
  Tally progress();
  Coverage coverage();
  Report report();

 private:
  static constexpr int kFiltered = -1;
  static constexpr uint64_t kTrialsBetweenLists = 64;

  struct Row {
    StateCount total;
    bool is_hit = false;
    bool is_violation = false;
    bool needs_overlap = false;
  };

  Kind& kind_of(const Copy& copy);
  void note_seating(const Seating& seating);
  void note_sighting(Booking& booking, const Trial& trial, const Seating& seating, int row,
                     uint64_t count);
  void start_clock();
  void list_wanted();
  [[nodiscard]] bool has_reached_goal() const;
  [[nodiscard]] double variety_share() const;
  [[nodiscard]] Tally totals() const;

  const Plan& plan_;
  const Request& request_;

  // Set between turns.
  std::vector<Booking> bookings_;
  double turn_started_ = 0;
  BatchLimit batch_limit_;
  double trial_scale_ = 1;

  alignas(kPadding) std::atomic<bool> stopped_{false};
  std::atomic<bool> has_few_{true};  // iterations
  std::atomic<double> turn_ends_{0};

  alignas(kPadding) std::mutex mutex_;
  std::map<State, int> numbers_;  // of full states, with what only the filter reads
  std::map<State, int> rows_of_states_;
  std::vector<Row> rows_;
  std::map<State, Allowed> allowed_;
  size_t unseen_ = 0;  // of those
  Wanted wanted_;
  bool has_seen_condition_ = false;
  bool ended_early_ = false;
  std::map<std::string, Kind> kinds_;
  std::vector<Settings> hints_;
  Random random_;
  Coverage coverage_;
  std::map<std::pair<int, std::vector<int>>, Sighting> sightings_;  // by row and CPUs
  double seconds_ = 0;                                              // of the turns that have ended
  uint64_t iterations_ = 0;
  uint64_t positive_ = 0;
  uint64_t hits_ = 0;
  uint64_t overlapped_ = 0;
  uint64_t trials_ = 0;
  uint64_t last_discovery_ = 0;  // in trials
  std::string failure_, pinning_problem_;
};

}  // namespace fenceline::runtime
