#include "checker/replay/loops.h"

#include <cstring>

#include "checker/replay/accesses.h"
#include "checker/replay/rounds.h"
#include "checker/replay/tracing.h"
#include "checker/replay/watches.h"

namespace fenceline::replay {
namespace {

constexpr size_t kMostFrameBytes = 1U << 16U;
constexpr size_t kMostOverwrites = 256;
// A loop with no events is compared only in its first rounds, and then now and again.
constexpr uint64_t kQuietRounds = 4;
constexpr uint64_t kQuietPeriod = 1024;

// Where a round first changed memory, and a hash of what it had read by then.
struct FirstWrite {
  int index = -1;
  uint64_t path = 0;
};

// A loop that a thread is in, as it was at its last arrival at the head.
struct Loop {
  const LoopSite* site;
  char* frame;
  char* stack_pointer = nullptr;  // null if there is no snapshot
  size_t snapshot = 0;            // the registers, and then the frame
  size_t overwrites = 0;
  int done = 0;
  uint64_t effects = 0;
  uint64_t history = 0, history_length = 0;
  int rounds = 0;  // that count towards the bound
  uint64_t quiet_rounds = 0;
  FirstWrite write{};
  FirstWrite previous_write{};  // only if that round left the thread as it found it
};

struct Overwrite {
  uintptr_t address;
  int size;
  uint64_t old;
};

struct Loops {
  std::vector<Loop> open;  // outermost first; those that have been left may linger at the end
  std::vector<char> snapshots;
  std::vector<Overwrite> overwrites;
};

std::array<Loops, trust::kMostThreads> all_loops;
Loops loops_at_checkpoint;

uint64_t word_at(const char* bytes) { return load_word(bytes, 8); }

const char* live_mask(const LoopSite& site) { return reinterpret_cast<const char*>(&site + 1); }
const char* live_frame_mask(const LoopSite& site) {
  return live_mask(site) + site.register_bytes + site.below;
}
const char* dead_frame_mask(const LoopSite& site) {
  return live_frame_mask(site) + site.register_bytes + site.below + site.above;
}

// The lessons that would make this round change nothing, unless something shows that it does.
class Changes {
 public:
  explicit Changes(bool can_learn) : can_learn_(can_learn) {}

  bool excuses(const Lesson& lesson) {
    const Deadness deadness = deadness_of(lesson);
    if (deadness == Deadness::kUnknown && can_learn_) wanted_.push_back(lesson);
    return deadness == Deadness::kAssumed || (deadness == Deadness::kUnknown && can_learn_);
  }

  [[nodiscard]] bool are_none() const {
    if (!wanted_.empty() && std::ranges::all_of(wanted_, learn)) restart();
    return wanted_.empty();
  }

 private:
  bool can_learn_;
  std::vector<Lesson> wanted_;
};

bool has_same_locals(const Loop& loop, const Arrival& now, const char* snapshot, Changes& changes) {
  const LoopSite& site = *now.site;
  for (int i = 0; i < site.register_bytes; i += 8) {
    if (((word_at(snapshot + i) ^ word_at(now.registers + i)) & word_at(live_mask(site) + i)) != 0)
      return false;
  }
  const ptrdiff_t lowest = loop.stack_pointer - loop.frame;
  const char* old_frame = snapshot + site.register_bytes - lowest;
  for (ptrdiff_t word = site.above - 8; word >= lowest; word -= 8) {
    const uint64_t changed = word_at(old_frame + word) ^ word_at(now.frame + word);
    if (changed == 0) continue;
    if (word >= -site.below) {
      const uint64_t live = changed & word_at(live_frame_mask(site) + word);
      if (live != 0 &&
          !is_written_by_others(address_of(now.frame + word) + std::countr_zero(live) / 8))
        return false;
      if (live == 0 && (changed & word_at(dead_frame_mask(site) + word)) == 0) continue;
    }
    for (ptrdiff_t i = word; i < word + 8; ++i) {
      const bool is_live = i < -site.below || live_frame_mask(site)[i] != 0;
      if (old_frame[i] == now.frame[i] || (!is_live && dead_frame_mask(site)[i] == 0) ||
          is_written_by_others(address_of(now.frame + i)))
        continue;
      if (is_live || !changes.excuses(
                         {Lesson::Kind::kDeadLocal, uintptr_t(i & -kLocalPart), kLocalPart, &site}))
        return false;
    }
  }
  return true;
}

bool has_same_memory(const Loop& loop, std::span<const Overwrite> overwrites, Changes& changes) {
  const Range own{stack_of(running->id).start, address_of(loop.frame) + loop.site->above};
  for (auto each = overwrites.begin(); each != overwrites.end(); ++each) {
    const auto is_same = [&](const Overwrite& other) {
      return other.address == each->address && other.size == each->size;
    };
    if (own.has(each->address) || load_word(pointer_to(each->address), each->size) == each->old ||
        std::any_of(overwrites.begin(), each, is_same))
      continue;
    if (!changes.excuses(
            {Lesson::Kind::kDeadMemory, each->address, size_t(each->size), loop.site, running->id}))
      return false;
  }
  return true;
}

// Whether the thread's own state is as it was at the last arrival.
bool is_back(const Loops& loops, const Loop& loop, const Arrival& now, bool can_learn) {
  if (loop.stack_pointer != now.stack_pointer || loop.effects != running->effects) return false;
  Changes changes(can_learn);
  return has_same_locals(loop, now, loops.snapshots.data() + loop.snapshot, changes) &&
         has_same_memory(loop, std::span(loops.overwrites).subspan(loop.overwrites), changes) &&
         changes.are_none();
}

// If `is_plain_spin`, the round has made no access since its last read that another could race
// with.
[[noreturn]] void stop_waiting(int start, const LoopSite* site, bool is_plain_spin) {
  Thread& me = *running;
  me.round_start = start;
  me.loop = site;
  note_wait();
  const std::span<Event> round = round_of(me, start);
  const auto last = std::find_if(round.rbegin(), round.rend(), [](const Event& event) {
    return event.is_read() || event.kind == Event::Kind::kChoice;
  });
  const bool leads_nowhere =
      is_plain_spin && last != round.rend() &&
      (search.declare_futile(*last) ||
       (round.size() > 1 && me.last_exposure <= start && search.is_idle_round(round)));
  if (leads_nowhere && !has_random_turns) end_run(Ending::kAbandoned);
  stop_thread(Thread::State::kWaiting);
}

bool can_stop_at(Footprint footprint, const LoopSite* site) {
  return footprint == Footprint::kNone ||
         (footprint == Footprint::kRestored &&
          !has_learnt({.kind = Lesson::Kind::kObserved, .site = site}));
}

void end_round(const Loops& loops, Loop& loop, const Arrival& now) {
  const Thread& me = *running;
  const std::span<const Event> round = round_of(me, loop.done);
  bool asks = false;
  bool depends = false;  // on other threads, as a count of the thread's own updates does not
  for (const Event& event : round) {
    if (!event.is_read() && event.kind != Event::Kind::kChoice) continue;
    asks = true;
    const bool is_own =
        event.is_read() && (event.source->index < 0 || event.source->thread == me.id);
    depends |= !is_own || !event.writes;
  }
  loop.rounds += depends ? 1 : 0;
  // A round that starts by letting go of a lock is stopped where it has done so: see
  // after_first_write().
  const bool lets_go = loop.write.index >= 0 && !graph().at(me.id, loop.write.index).is_update();
  const bool is_unchanged = (lets_go || !is_replaying()) && is_back(loops, loop, now, asks);
  loop.previous_write = is_unchanged ? loop.write : FirstWrite{};
  loop.quiet_rounds = round.empty() ? loop.quiet_rounds + 1 : 0;
  if (is_replaying()) return;
  if (is_unchanged) {
    const Footprint footprint = footprint_of(round);
    if (!lets_go && can_stop_at(footprint, loop.site))
      stop_waiting(loop.done, loop.site, footprint == Footprint::kNone && !me.is_exposed);
  }
  if (loop.rounds > request.rounds) give_up(Unknown::Reason::kLoopBound, "", request.rounds);
}

void take_snapshot(Loops& loops, Loop& loop, const Arrival& now) {
  const LoopSite& site = *now.site;
  const size_t frame_bytes = now.frame + site.above - now.stack_pointer;
  const bool is_due = loop.quiet_rounds < kQuietRounds || loop.quiet_rounds % kQuietPeriod == 0;
  loop.stack_pointer = is_due && frame_bytes <= kMostFrameBytes ? now.stack_pointer : nullptr;
  if (loop.stack_pointer == nullptr) return;
  if (!lessons.empty()) start_watches(now, dead_frame_mask(site));
  const size_t end = loop.snapshot + site.register_bytes + frame_bytes;
  if (loops.snapshots.size() < end) loops.snapshots.resize(end);
  char* const snapshot = loops.snapshots.data() + loop.snapshot;
  if (site.register_bytes > 0) std::memcpy(snapshot, now.registers, site.register_bytes);
  std::memcpy(snapshot + site.register_bytes, now.stack_pointer, frame_bytes);
}

size_t end_of_snapshot(const Loop& loop) {
  if (loop.stack_pointer == nullptr) return loop.snapshot;
  return loop.snapshot + loop.site->register_bytes +
         (loop.frame + loop.site->above - loop.stack_pointer);
}

uint64_t power(uint64_t base, uint64_t exponent) {
  uint64_t result = 1;
  for (; exponent != 0; exponent /= 2, base *= base) result *= exponent % 2 != 0 ? base : 1;
  return result;
}

// A hash of what the thread has read in this round, on its way to a write.
uint64_t path_to(uintptr_t address, const Loop& loop) {
  const Thread& me = *running;
  return trust::hashed(
      me.history - loop.history * power(trust::kHashBase, me.history_length - loop.history_length),
      address);
}

}  // namespace

void at_loop_head(const LoopSite* site, const char* registers, char* frame, char* stack_pointer) {
  const Arrival arrival{site, registers, frame, stack_pointer};
  settle();
  Thread& me = *running;
  Loops& loops = all_loops[me.id];
  std::vector<Loop>& open = loops.open;
  // A loop is over if its function has returned, or another has been entered in its place.
  const uintptr_t newest = std::exchange(fenceline_context.newest_frame, 0);
  while (!open.empty() &&
         (open.back().frame < arrival.frame || address_of(open.back().frame) <= newest))
    open.pop_back();
  size_t count = open.size();
  while (count > 0 && open[count - 1].frame == arrival.frame &&
         open[count - 1].site != arrival.site)
    --count;
  if (count > 0 && open[count - 1].frame == arrival.frame) {
    open.erase(open.begin() + static_cast<ptrdiff_t>(count), open.end());
    end_round(loops, open.back(), arrival);
  } else {
    open.push_back(
        {arrival.site, arrival.frame, nullptr, open.empty() ? 0 : end_of_snapshot(open.back())});
  }
  Loop& loop = open.back();
  take_snapshot(loops, loop, arrival);
  if (open.size() == 1) loops.overwrites.clear();
  me.observe(address_of(arrival.site));
  loop.overwrites = loops.overwrites.size();
  loop.done = me.done;
  loop.effects = me.effects;
  loop.history = me.history;
  loop.history_length = me.history_length;
  loop.write = {};
  me.has_round_without_write = true;
  me.loop_frame = address_of(arrival.frame);
}

void before_plain_write(const Touch& touch) {
  Thread& me = *running;
  Loops& loops = all_loops[me.id];
  if (loops.open.empty() || Range{me.private_stack.start, me.loop_frame}.has(touch.address)) return;
  if (loops.overwrites.size() == kMostOverwrites) {
    ++me.effects;
    loops.overwrites.clear();
    for (Loop& loop : loops.open) loop.overwrites = 0;
  }
  const uint64_t old = load_word(pointer_to(touch.address), touch.size);
  loops.overwrites.push_back({touch.address, touch.size, old});
  me.side_history = trust::hashed(me.side_history, old);
}

// Two rounds that start alike and read the same are alike at their first writes too. So what lies
// between those is a round as well, and the one to stop at if the first write gives up a lock.
void after_first_write(const Event& write) {
  Thread& me = *running;
  me.has_round_without_write = false;
  for (Loop& loop : all_loops[me.id].open) {
    if (loop.write.index >= 0) continue;
    loop.write.index = write.index;
    if (write.is_update()) continue;
    loop.write.path = path_to(write.location->address, loop);
    const FirstWrite& previous = loop.previous_write;
    if (previous.index >= 0 && previous.path == loop.write.path && !is_replaying() &&
        can_stop_at(footprint_of(round_of(me, previous.index + 1)), loop.site))
      stop_waiting(previous.index + 1, loop.site, false);
  }
}

bool is_repeated_wait(uintptr_t mutex) {
  const auto is_of_mutex = [&](const Event& event) {
    return event.location == nullptr || event.location->address == mutex;
  };
  return std::ranges::any_of(all_loops[running->id].open, [&](const Loop& loop) {
    const FirstWrite& previous = loop.previous_write;
    return loop.write.index < 0 && previous.index >= 0 && previous.path == path_to(mutex, loop) &&
           can_stop_at(Footprint::kRestored, loop.site) &&
           std::ranges::all_of(round_of(*running, previous.index), is_of_mutex);
  });
}

void wait_after_last_read() { stop_waiting(std::max(running->done - 1, 0), nullptr, true); }

void start_loops(int thread) {
  all_loops[thread].open.clear();
  all_loops[thread].overwrites.clear();
}

void checkpoint_loops() { loops_at_checkpoint = all_loops[0]; }

void reset_loops() { all_loops[0] = loops_at_checkpoint; }

}  // namespace fenceline::replay
