#include "runtime/engine/stress.h"

#include <unistd.h>

#include "primitives.h"
#include "runtime/engine/threads.h"

namespace fenceline::runtime {
namespace {

constexpr int kBurst = 64;  // lines
constexpr size_t kStressBytes = 8 << 20;
constexpr size_t kStreamBytes = 256 << 10;

// Unmapping a page that has been used interrupts every CPU that runs the process.
bool shoot_down_own_page() {
  *Pages(1).data<volatile char>() = 1;
  return true;
}

uint64_t batches_of(const std::vector<Team*>& teams) {
  uint64_t total = 0;
  for (const Team* team : teams) total += team->batches();
  return total;
}

}  // namespace

Stressor::Stressor(std::set<Stress> kinds, bool may_signal)
    : kinds_(std::move(kinds)), may_signal_(may_signal), buffer_(kStressBytes) {}

// Flushing makes a small buffer reach memory as a large one would.
void Stressor::scatter_writes(Random& random, size_t bytes) {
  for (int i = 0; i < kBurst; ++i) {
    char& byte = buffer_.data()[random.below(bytes)];
    std::atomic_ref(byte).store(1, std::memory_order_relaxed);
    cpu::flush(&byte);
  }
}

void Stressor::make_traffic(Traffic traffic, const Team& team, Random& random) {
  if (traffic == Traffic::kStream) return scatter_writes(random, kStreamBytes);
  const Arena& arena = team.arena();
  for (int i = 0; i < kBurst; ++i)
    cpu::prefetch_to_write(arena.memory().data() + random.below(arena.bytes()));
}

bool Stressor::apply(Stress kind, Team& team, Random& random) {
  // These two cost the test far more than the others do.
  constexpr double kMigrationChance = 0.2;
  constexpr double kOwnPagesChance = 0.25;
  const int lane = random.below(team.lanes());
  switch (kind) {
    case Stress::kMemory:
      scatter_writes(random, kStressBytes);
      make_traffic(Traffic::kSteal, team, random);
      return true;
    case Stress::kTlb:
      return (random.chance(kOwnPagesChance) && team.arena().memory().shoot_down()) ||
             shoot_down_own_page();
    case Stress::kMigrate:
      return random.chance(kMigrationChance) &&
             team.lane_threads().swap_cpus(lane, (lane + 1) % team.lanes());
    case Stress::kInterrupt:
      return (may_signal_ && team.lane_threads().signal(lane, harmless_signal())) ||
             interrupt_all_cpus();
  }
  return false;
}

void Stressor::run(const std::vector<Team*>& teams, bool has_own_cpu, const std::atomic<bool>& done,
                   uint64_t seed) {
  constexpr int kMostPauseMicroseconds = 600;
  constexpr int kNapMicroseconds = 20;
  // A test that stands still is left alone, so that its hang is judged as it would be without this.
  constexpr double kStillSeconds = 0.05;
  Random random(seed);
  uint64_t batches = 0;
  double progressed = now_seconds();
  for (double due = 0; !done.load(std::memory_order_relaxed);) {
    const double now = now_seconds();
    Team& team = *teams[random.below(teams.size())];
    const int pause = random.below(kMostPauseMicroseconds);
    if (now >= due && !kinds_.empty()) {
      if (const uint64_t total = batches_of(teams); std::exchange(batches, total) != total)
        progressed = now;
      for (const Stress kind : kinds_) {
        if (now - progressed < kStillSeconds && apply(kind, team, random))
          counts_.at(static_cast<size_t>(kind)).fetch_add(1, std::memory_order_relaxed);
      }
      due = now_seconds() + pause * 1e-6;
    }
    if (!has_own_cpu) {
      usleep(pause);
    } else if (const Traffic traffic = teams[0]->traffic(); traffic != Traffic::kNone) {
      make_traffic(traffic, *teams[0], random);
    } else if (kinds_.contains(Stress::kMemory)) {
      scatter_writes(random, kStressBytes);
    } else {
      usleep(kNapMicroseconds);
    }
  }
}

std::map<Stress, uint64_t> Stressor::counts() const {
  std::map<Stress, uint64_t> all;
  for (const Stress kind : kinds_)
    all[kind] = counts_.at(static_cast<size_t>(kind)).load(std::memory_order_relaxed);
  return all;
}

}  // namespace fenceline::runtime
