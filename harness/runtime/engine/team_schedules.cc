// How a Team follows a Schedule.
#include <algorithm>

#include "runtime/engine/switching.h"
#include "runtime/engine/team.h"
#include "runtime/engine/threads.h"

namespace fenceline::runtime {
namespace {

// In a list of threads: where the held one starts, and where it has ended.
constexpr int kHoldBegins = -2;
constexpr int kHoldEnds = -3;

}  // namespace

// Lane 0 runs the held thread and lane 1 those that run meanwhile. The rest need no timing, so each
// of them takes the whole batch at once.
void Team::follow(const Schedule& schedule, int lane, long size) {
  if (schedule.split != Schedule::kNone) return follow_split(schedule, lane, size);
  Member& member = members_[lane];
  const bool runs_others = lane == std::min(1, lanes_ - 1);
  if (!schedule.depths.empty() && settings()[Knobs::kStep] != 0) {
    for (long i = 0; lane == 0 && i < size; ++i) {
      aim(member, i);
      for (size_t next = 0; next < schedule.before.size();)
        next = run_nest(schedule, next, member, i);
    }
    return;
  }
  if (lane == 0) run_in_turn(member, schedule.before, {0, size});
  if (schedule.held == Schedule::kNone) return;
  for (int plane = 0; runs_others && plane < std::ssize(plan_.planes); ++plane) {
    if (std::count(schedule.during.begin(), schedule.during.end(), plan_.planes[plane].thread) > 0)
      arena_.own_codes(member.bank, plane, {0, size});
  }
  meeting_.meet(lane);
  const long interval = settings()[Knobs::kInterval];
  bool in_step = true;
  for (long begin = 0; begin < size; begin += interval) {
    const Span chunk{begin, std::min(size, begin + interval)};
    if (lane == 0) warm_up(member, schedule.held, chunk);
    if (runs_others) {
      for (const int thread : schedule.during) warm_up(member, thread, chunk);
    }
    cpu::full_fence();  // the last chunk's stores drain, and the lines are where they should be
    in_step = meeting_.align(lane, in_step);
    if (lane == 0) execute(member, schedule.held, chunk);
    if (lane == 0 && runs_others) switch_threads();
    if (runs_others) run_in_turn(member, schedule.during, chunk);
  }
  cpu::full_fence();
  meeting_.meet(lane);
  if (lane == 0) run_in_turn(member, schedule.after, {0, size});
}

// Runs one thread of the schedule and those inside it, and returns the index after them. The thread
// traps after each instruction, and at a trap chosen at random its CPU switches to the next of
// those.
size_t Team::run_nest(const Schedule& schedule, size_t first, Member& member, long iteration) {
  const int thread = schedule.before[first];
  size_t next = first + 1;
  const auto has_inner = [&] {
    return next < schedule.depths.size() && schedule.depths[next] > schedule.depths[first];
  };
  const bool is_stepped = has_inner();
  const int steps = plan_.steps[thread];
  int traps = 0;
  const std::function<bool()> between = [&] {
    const int traps_left = std::max(steps - ++traps, 1);
    // Each trap is as likely as any other for the first, and often the next follows it at once.
    for (double chance = 1.0 / traps_left; has_inner() && member.own_random.chance(chance);
         chance = 0.6)
      next = run_nest(schedule, next, member, iteration);
    member.running.store(thread, std::memory_order_relaxed);
    return true;
  };
  switch_threads();
  if (is_stepped) allow_steps(steps, 0, &between);
  call(member, thread, {iteration, iteration + 1}, is_stepped ? kSingleStep : 0);
  if (is_stepped) finish_steps();
  switch_threads();
  while (has_inner()) next = run_nest(schedule, next, member, iteration);
  return next;
}

void Team::run_in_turn(Member& member, const std::vector<int>& threads, Span span) {
  aim(member, span.begin);
  for (const int thread : threads) {
    execute(member, thread, span);
    switch_threads();
  }
}

// Lane 0 runs the held thread, and lane 1 all the others, an iteration at a time.
void Team::follow_split(const Schedule& schedule, int lane, long size) {
  Member& member = members_[lane];
  std::vector<int> script = schedule.before;
  script.push_back(kHoldBegins);
  script.insert(script.end(), schedule.during.begin(), schedule.during.end());
  script.push_back(kHoldEnds);
  script.insert(script.end(), schedule.after.begin(), schedule.after.end());
  for (long i = 0; i < size; ++i) {
    aim(member, i);
    if (lane == std::min(1, lanes_ - 1)) {
      run_script(schedule, script, member, i);
      continue;
    }
    meeting_.meet(lane);
    if (lane == 0) execute(member, schedule.held, {i, i + 1});
    meeting_.meet(lane);
  }
}

// The split thread traps after each instruction. At one of the traps, chosen at random, its CPU
// runs what is listed before it goes on.
void Team::run_script(const Schedule& schedule, std::span<const int> script, Member& member,
                      long iteration) {
  const int lane = std::min(1, lanes_ - 1);
  const Span one{iteration, iteration + 1};
  for (auto next = script.begin(); next != script.end(); ++next) {
    switch_threads();
    if (*next == kHoldBegins || *next == kHoldEnds) meeting_.meet(lane);
    if (*next == kHoldBegins && lane == 0) execute(member, schedule.held, one);
    if (*next == kHoldBegins && !schedule.during.empty())
      idle(member.cues[schedule.during[0]].delay);
    if (*next >= 0 && *next != schedule.split) call(member, *next, one, 0);
    if (*next != schedule.split) continue;

    const auto resumed = std::find(next + 1, script.end(), schedule.split);
    const std::span inner(next + 1, resumed);
    const int steps = plan_.steps[schedule.split];
    int traps_left = steps;
    bool has_run_inner = false;
    const std::function<bool()> between = [&] {
      if (!member.own_random.chance(1.0 / std::max(--traps_left, 1))) return true;
      has_run_inner = true;
      run_script(schedule, inner, member, iteration);
      switch_threads();
      member.running.store(schedule.split, std::memory_order_relaxed);
      return false;
    };
    const bool is_stepped = settings()[Knobs::kStep] != 0;
    if (is_stepped) allow_steps(steps, 0, &between);
    call(member, schedule.split, one, is_stepped ? kSingleStep : 0);
    if (is_stepped) finish_steps();
    if (!has_run_inner) run_script(schedule, inner, member, iteration);
    next = resumed;
  }
}

}  // namespace fenceline::runtime
