#include "runtime/engine/stress.h"

#include <unistd.h>

#include "primitives.h"

namespace fenceline::runtime {

void run_stress(const Team& team, const std::atomic<bool>& done, uint64_t seed) {
  constexpr int kBurst = 64;
  constexpr size_t kOwnBytes = 256 << 10;
  constexpr int kNapMicroseconds = 20;
  const Pages own(kOwnBytes);
  Random random(seed);
  while (!done.load(std::memory_order_relaxed)) {
    const Stress stress = team.stress();
    if (stress == Stress::kNone) {
      usleep(kNapMicroseconds);
      continue;
    }
    for (int i = 0; i < kBurst; ++i) {
      if (stress == Stress::kSteal) {
        cpu::prefetch_to_write(team.arena().begin() + random.below(team.arena().bytes()));
      } else {
        // Flushing makes a small buffer reach memory as a large one would.
        volatile char* line = own.data() + random.below(kOwnBytes);
        *line = 1;
        cpu::flush(const_cast<const char*>(line));
      }
    }
  }
}

}  // namespace fenceline::runtime
