// One copy of a test, and the operating-system threads ("lanes") that run it.
#pragma once

#include <atomic>
#include <deque>
#include <span>
#include <vector>

#include "runtime/engine/arena.h"
#include "runtime/engine/brake.h"
#include "runtime/engine/counter.h"
#include "runtime/engine/cue.h"
#include "runtime/engine/globals.h"
#include "runtime/engine/lane_threads.h"
#include "runtime/engine/ledger.h"
#include "runtime/engine/meeting.h"

namespace fenceline::runtime {

// A batch goes: reset, meet, sweep the iterations, meet, gather or destroy. The first lanes to end
// their sweep count the batch before, which they would otherwise spend waiting.
// Lane 0 leads: it writes the plain members below before a meeting, and the others read them after
// it.
//
// Usually each thread has a lane. With fewer CPUs than threads each CPU has one: each trial deals
// the threads to the lanes anew, and a lane takes its own in a new order every few iterations. But
// threads that wait for each other keep their lanes, which then share CPUs. Under a Schedule, two
// lanes run all the threads.
class Team {
 public:
  static constexpr int kNoThread = -1;

  struct Surroundings {
    FailFunction fail = nullptr;
    Globals* globals = nullptr;  // to reset after each iteration
    bool is_crowded = false;     // its CPUs cannot all run at once
  };

  Team(const Plan& plan, const ThreadFunction* kernel, Ledger& ledger, Ledger::Booking& booking,
       uint64_t seed, const Surroundings& surroundings);

  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] bool shares_cpus() const { return shares_cpus_; }
  LaneThreads& lane_threads() { return lane_threads_; }
  [[nodiscard]] const LaneThreads& lane_threads() const { return lane_threads_; }

  // The body of a lane's thread. Returns when the turn is over.
  void run(int lane);

  // For other threads, which only report or react to them.
  [[nodiscard]] const std::atomic<int>& running(int lane) const { return members_[lane].running; }
  [[nodiscard]] uint64_t batches() const { return batches_.load(std::memory_order_relaxed); }
  [[nodiscard]] Traffic traffic() const { return traffic_.load(std::memory_order_relaxed); }
  [[nodiscard]] const Arena& arena() const { return arena_; }
  // Of the trial that is running. For the leader, or once a lane has crashed.
  [[nodiscard]] Seating seating() const;

 private:
  struct alignas(kPadding) Member {
    Member(const Plan& plan, const Arena& arena, Ledger& ledger, uint64_t team_seed, int lane);

    std::atomic<int> running{kNoThread};
    Counter counter;
    Random own_random;
    std::vector<int> threads;  // its own in this trial, padded with kNoThread
    std::vector<char*> addresses;
    std::vector<Cue> cues;  // by thread
    int bank = 0;           // of the batch that is running
    Brake brake;
  };

  [[nodiscard]] const Settings& settings() const { return trial_.attempt.settings; }
  void begin_trial();
  void deal_threads();
  void list_threads(int lane);
  long next_batch();
  void end_trial();
  [[nodiscard]] bool is_distance_stale() const;
  void measure_distance(int lane);
  void reset(int lane, Span all);
  void reset_globals();
  void run_batches(int lane, long size);
  void race(int lane, long size);
  void help_count(int lane, Span uncounted);
  void wind_up(int lane, Span all);
  void sweep(int lane, long size, uint64_t met);
  void follow(const Schedule& schedule, int lane, long size);
  void follow_split(const Schedule& schedule, int lane, long size);
  void run_script(const Schedule& schedule, std::span<const int> script, Member& member,
                  long iteration);
  size_t run_nest(const Schedule& schedule, size_t first, Member& member, long iteration);
  void run_in_turn(Member& member, const std::vector<int>& threads, Span span);
  void warm_up(Member& member, int thread, Span chunk);
  void aim(Member& member, long iteration) const;
  void execute(Member& member, int thread, Span chunk);
  void step_through(Member& member, int thread, Span chunk);
  void call(Member& member, int thread, Span chunk, long pace);
  void call(int lane, Part part, Span all);
  [[nodiscard]] Span owned(int lane, int area, Span span) const;

  const Plan& plan_;
  const ThreadFunction* kernel_;
  FailFunction fail_;
  Globals* globals_;
  Ledger& ledger_;
  Ledger::Booking& booking_;
  const Knobs& knobs_;
  int lanes_;
  bool shares_cpus_;
  LaneThreads lane_threads_;
  Arena arena_;
  Meeting meeting_;
  std::deque<Member> members_;

  Trial trial_;
  std::vector<int> lane_of_;  // by thread, unless the trial has a schedule
  long capacity_ = 0;
  double ticks_per_nanosecond_;
  alignas(kPadding) long batch_size_ = 0;               // of the batch to come; zero ends the trial
  bool measures_distance_ = false;                      // before this trial
  alignas(kPadding) std::atomic<int> shares_taken_{0};  // of the batch that is being counted

  // The leader's alone.
  alignas(kPadding) double trial_started_ = 0;
  double batch_started_ = 0;
  double distance_measured_ = 0;
  uint64_t swaps_before_trial_ = 0;
  Counts counts_;
  std::atomic<uint64_t> batches_{0};

  alignas(kPadding) std::atomic<Traffic> traffic_{Traffic::kNone};
};

}  // namespace fenceline::runtime
