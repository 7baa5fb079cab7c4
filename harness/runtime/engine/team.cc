#include "runtime/engine/team.h"

#include <algorithm>
#include <numeric>

#include "primitives.h"
#include "runtime/engine/switching.h"
#include "runtime/engine/threads.h"

namespace fenceline::runtime {
namespace {

Meeting::Patience patience_for(bool shares_cpus, bool is_crowded, bool is_simulated) {
  Meeting::Patience patience = shares_cpus ? Meeting::kSharedCpus : Meeting::kOwnCpus;
  patience.may_sleep = !is_simulated;
  return is_crowded ? Meeting::kCrowdedHost : patience;
}

}  // namespace

Team::Member::Member(const Plan& plan, const Arena& arena, Ledger& ledger, uint64_t team_seed,
                     int lane)
    : counter(plan, arena, [&ledger](State state) { return ledger.number_of(std::move(state)); }),
      own_random(Random(team_seed + lane + 1).next()) {}

Team::Team(const Plan& plan, const ThreadFunction* kernel, Ledger& ledger, Ledger::Booking& booking,
           uint64_t seed, const Surroundings& surroundings)
    : plan_(plan),
      kernel_(kernel + plan.first_function),
      fail_(surroundings.fail),
      globals_(surroundings.globals),
      ledger_(ledger),
      booking_(booking),
      knobs_(booking.kind->tuner->knobs()),
      lanes_(plan.may_wait ? plan.threads : static_cast<int>(booking.visit.cpus.size())),
      shares_cpus_(lanes_ > std::ssize(booking.visit.cpus)),
      lane_threads_(booking.visit.cpus, lanes_),
      arena_(plan, ledger.is_simulated()),
      meeting_(lanes_, patience_for(shares_cpus_, surroundings.is_crowded, ledger.is_simulated())),
      lane_of_(plan.threads),
      ticks_per_nanosecond_(ledger.is_simulated() ? 0 : ticks_per_nanosecond()) {
  for (int lane = 0; lane < lanes_; ++lane) members_.emplace_back(plan, arena_, ledger, seed, lane);
  std::iota(lane_of_.begin(), lane_of_.end(), 0);
}

void Team::run(int lane) {
  // Allocated here, from this thread's own heap, so that the lanes' scratch shares no lines.
  Member& member = members_[lane];
  member.addresses.resize(plan_.areas.size());
  member.addresses.push_back(reinterpret_cast<char*>(fail_));
  while (true) {
    if (measures_distance_) measure_distance(lane);
    if (lane == 0) begin_trial();
    meeting_.meet(lane);
    const long size = batch_size_;
    if (size == 0) return;
    list_threads(lane);
    member.cues.clear();
    for (int thread = 0; thread < plan_.threads; ++thread)
      member.cues.emplace_back(plan_, knobs_, settings(), thread);
    run_batches(lane, size);
    if (lane == 0) measures_distance_ = is_distance_stale();
    meeting_.meet(lane);
    if (lane == 0) end_trial();
  }
}

bool Team::is_distance_stale() const {
  constexpr double kFreshSeconds = 1e-3;
  return lanes_ > 1 && !shares_cpus_ && !ledger_.is_simulated() &&
         batch_started_ - distance_measured_ > kFreshSeconds;
}

// By how long a meeting takes. The least of a few timings leaves out an interrupt.
void Team::measure_distance(int lane) {
  constexpr int kTimings = 3;
  constexpr int kMeetings = 8;
  uint64_t least = UINT64_MAX;
  meeting_.meet(lane);
  for (int timing = 0; timing < kTimings; ++timing) {
    const uint64_t start = cpu::timebase();
    for (int i = 0; i < kMeetings; ++i) meeting_.meet(lane);
    least = std::min(least, cpu::timebase() - start);
  }
  if (lane != 0) return;
  booking_.distance = static_cast<double>(least) / kMeetings / ticks_per_nanosecond_;
  distance_measured_ = batch_started_;
}

void Team::begin_trial() {
  trial_ = ledger_.begin_trial(booking_);
  if (lanes_ < plan_.threads) deal_threads();
  capacity_ = std::min(arena_.lay_out(settings()), trial_.largest_batch);
  if (plan_.globals.use != GlobalData::Use::kNone) capacity_ = 1;
  traffic_.store(static_cast<Traffic>(settings()[Knobs::kStress]), std::memory_order_relaxed);
  swaps_before_trial_ = lane_threads_.swaps_ended();
  trial_started_ = batch_started_ = now_seconds();
  // However short the time, a copy's first batch runs.
  batch_size_ = ledger_.claim(booking_, std::min(capacity_, booking_.batch_limit.largest),
                              batches() > 0 ? trial_started_ : 0);
}

// For a whole trial, so that each state that it counts has known CPUs.
void Team::deal_threads() {
  std::vector<int> slots(static_cast<size_t>((plan_.threads + lanes_ - 1) / lanes_) * lanes_);
  std::iota(slots.begin(), slots.end(), 0);
  members_[0].own_random.shuffle(slots);
  for (int thread = 0; thread < plan_.threads; ++thread) lane_of_[thread] = slots[thread] % lanes_;
}

void Team::list_threads(int lane) {
  std::vector<int>& threads = members_[lane].threads;
  threads.clear();
  for (int thread = 0; thread < plan_.threads; ++thread) {
    if (lane_of_[thread] == lane) threads.push_back(thread);
  }
  threads.resize((plan_.threads + lanes_ - 1) / lanes_, kNoThread);
}

Seating Team::seating() const {
  Seating seating{lane_of_, settings()[Knobs::kSchedule] > 0};
  if (seating.is_scheduled) {
    const Schedule& schedule = plan_.schedules[settings()[Knobs::kSchedule] - 1];
    std::ranges::fill(seating.cpus, 0);
    for (int thread = 0; thread < plan_.threads; ++thread) {
      if (schedule.split != Schedule::kNone ? thread != schedule.held
                                            : std::ranges::count(schedule.during, thread) > 0)
        seating.cpus[thread] = std::min(1, lanes_ - 1);
    }
  }
  for (int& place : seating.cpus) place = lane_threads_.cpu_of(place);
  seating.was_migrating = lane_threads_.swaps_begun() != swaps_before_trial_;
  if (!lane_threads_.are_pinned()) seating.cpus.clear();
  return seating;
}

long Team::next_batch() {
  const double now = now_seconds();
  booking_.batch_limit.learn(batch_size_, now - batch_started_);
  batch_started_ = now;
  batches_.store(batches() + 1, std::memory_order_relaxed);
  if (now - trial_started_ >= trial_.seconds) return 0;
  return ledger_.claim(booking_, std::min(capacity_, booking_.batch_limit.largest), now);
}

void Team::end_trial() {
  counts_.clear();
  for (Member& member : members_) member.counter.drain(counts_);
  ledger_.end_trial(booking_, trial_, seating(), counts_, now_seconds() - trial_started_);
}

// The lane that resets a location leaves its line in that CPU's cache.
Span Team::owned(int lane, int area, Span span) const {
  const bool same_line = settings()[Knobs::kSameLine] != 0;
  const int owner = settings()[knobs_.owner(same_line ? 0 : area)];
  if (owner == Knobs::kSplit) return span.share(lane, lanes_);
  return owner % lanes_ == lane ? span : Span{};
}

void Team::reset(int lane, Span all) {
  for (int area = 0; area < std::ssize(plan_.areas); ++area)
    arena_.reset(area, owned(lane, area, all));
  if (plan_.has_object) call(lane, Part::kMake, all);
  for (int plane = 0; plane < std::ssize(plan_.planes); ++plane) {
    if (plan_.planes[plane].thread == lane) arena_.own_codes(members_[lane].bank, plane, all);
  }
}

void Team::reset_globals() {
  std::atomic<int>& running = members_[0].running;
  running.store(plan_.threads + static_cast<int>(Part::kDestroy), std::memory_order_relaxed);
  if (!globals_->reset()) ledger_.stop();
  running.store(kNoThread, std::memory_order_relaxed);
}

void Team::run_batches(int lane, long size) {
  // Iterations have been quick if a batch has grown so large, and the leader then plans the next
  // without waiting to see this one end.
  constexpr long kQuickBatch = 256;
  Member& member = members_[lane];
  Span uncounted;
  for (; size > 0; size = batch_size_) {
    member.bank = 1 - member.bank;
    race(lane, size);
    help_count(lane, uncounted);
    const bool plans_early = size >= kQuickBatch && globals_ == nullptr;
    if (lane == 0 && plans_early) batch_size_ = next_batch();
    meeting_.meet(lane);
    if (lane == 0) shares_taken_.store(0, std::memory_order_relaxed);
    uncounted = {0, size};
    wind_up(lane, uncounted);
    if (globals_ != nullptr) meeting_.meet(lane);
    if (lane == 0 && globals_ != nullptr) reset_globals();
    if (lane == 0 && !plans_early) batch_size_ = next_batch();
    // In a batch of the same size, each lane resets just what it has wound up.
    if (!plans_early || batch_size_ != size) meeting_.meet(lane);
  }
  member.counter.count(member.bank, uncounted.share(lane, lanes_));
}

void Team::race(int lane, long size) {
  if (!ledger_.is_simulated()) members_[lane].brake.rearm();
  reset(lane, {0, size});
  uint64_t met = 0;
  if (settings()[Knobs::kBeat] > 0) {
    met = meeting_.meet_on_time(lane);
  } else {
    meeting_.meet(lane);
  }
  if (const int number = settings()[Knobs::kSchedule]; number > 0) {
    follow(plan_.schedules[number - 1], lane, size);
  } else {
    sweep(lane, size, met);
  }
  cpu::full_fence();  // for a test's non-temporal stores, which a release does not order
}

void Team::help_count(int lane, Span uncounted) {
  // Taking a share costs a cache miss.
  constexpr long kLeastShare = 4096;
  Member& member = members_[lane];
  const auto shares = static_cast<int>(uncounted.size() / kLeastShare);
  if (shares < 2)
    return member.counter.count(1 - member.bank, lane == lanes_ - 1 ? uncounted : Span{});
  for (int share = 0; (share = shares_taken_.fetch_add(1, std::memory_order_relaxed)) < shares;)
    member.counter.count(1 - member.bank, uncounted.share(share, shares));
}

void Team::wind_up(int lane, Span all) {
  if (plan_.has_object) {
    call(lane, Part::kAfter, all);
    call(lane, Part::kDestroy, all);
  }
  for (int area = 0; arena_.observes_memory() && area < std::ssize(plan_.areas); ++area)
    arena_.gather(members_[lane].bank, area, owned(lane, area, all));
}

void Team::sweep(int lane, long size, uint64_t met) {
  Member& member = members_[lane];
  const long interval = std::min<long>(settings()[Knobs::kInterval], size);
  const bool takes_turns = lanes_ < plan_.threads;
  // News of a meeting reaches the lanes a cache miss apart, which is longer than most of what a
  // test looks for. Lanes that start by the clock are closer, and exchange nothing.
  const int beat = shares_cpus() ? 0 : settings()[Knobs::kBeat];
  Metronome metronome(met, 0.1 * beat * static_cast<double>(interval), ticks_per_nanosecond_);
  // Once a lane is found to be off its CPU, waiting for it again in this batch is wasted time.
  bool in_step = true;
  for (long begin = 0; begin < size; begin += interval) {
    const Span chunk{begin, std::min(size, begin + interval)};
    if (takes_turns) member.own_random.shuffle(member.threads);
    for (const int thread : member.threads) {
      if (takes_turns) switch_threads();
      if (thread != kNoThread) warm_up(member, thread, chunk);
      if (settings()[Knobs::kStep] != 0) {
        meeting_.meet(lane);  // steps take longer than align() waits
      } else if (beat > 0) {
        metronome.wait();
      } else {
        in_step = meeting_.align(lane, in_step);
      }
      if (thread != kNoThread) execute(member, thread, chunk);
    }
  }
}

void Team::warm_up(Member& member, int thread, Span chunk) {
  for (const auto& [area, offset, how] : member.cues[thread].steerings)
    arena_.touch(area, offset, chunk, how);
  aim(member, chunk.begin);
}

void Team::aim(Member& member, long iteration) const {
  for (int area = 0; area < std::ssize(plan_.areas); ++area)
    member.addresses[area] = arena_.address(area, iteration);
}

void Team::execute(Member& member, int thread, Span chunk) {
  const Cue& cue = member.cues[thread];
  idle(cue.delay + (cue.jitter > 0 ? member.own_random.below(cue.jitter) : 0));
  member.brake.miss(cue.misses);
  member.brake.stall(cue.stalls, cue.stall_line);
  Brake::drag(cue.drag);
  if (cue.is_stepped) return step_through(member, thread, chunk);
  call(member, thread, chunk, cue.pace);
}

// C or C++ code may leave signals blocked, and a trap would then be fatal.
void Team::step_through(Member& member, int thread, Span chunk) {
  allow_steps(plan_.steps[thread], member.own_random.next());
  if (!plan_.has_object) return call(member, thread, chunk, kSingleStep);
  for (long i = chunk.begin; i < chunk.end; ++i) {
    aim(member, i);
    unblock_signals();
    call(member, thread, {i, i + 1}, kSingleStep);
  }
}

void Team::call(Member& member, int thread, Span chunk, long pace) {
  // The constructor, each thread, and what follows them all count as threads of their own.
  if (globals_ != nullptr && thread <= plan_.threads + static_cast<int>(Part::kMake))
    globals_->reset_thread_locals();
  member.running.store(thread, std::memory_order_relaxed);
  kernel_[thread](member.addresses.data(), arena_.step(), chunk.size(), pace,
                  arena_.codes(member.bank, 0) + chunk.begin,
                  arena_.wide(member.bank, chunk.begin));
  member.running.store(kNoThread, std::memory_order_relaxed);
}

void Team::call(int lane, Part part, Span all) {
  const Span own = owned(lane, 0, all);
  aim(members_[lane], own.begin);
  call(members_[lane], plan_.threads + static_cast<int>(part), own, 0);
}

}  // namespace fenceline::runtime
