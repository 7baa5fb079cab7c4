#include "runtime/timing/presence.h"

#include <pthread.h>

#include <utility>

#include "base/files.h"
#include "base/text.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/threads.h"

namespace fenceline::runtime {
namespace {

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Some sandboxes count CPU time in ticks, and every slice would look lost.
bool is_cpu_clock_fine() {
  constexpr double kCoarseSeconds = 200e-6;
  constexpr int kTries = 50;
  for (int i = 0; i < kTries; ++i) {
    const double first = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    const double step = seconds_on(CLOCK_THREAD_CPUTIME_ID) - first;
    if (step > 0 && step < kCoarseSeconds) return true;
  }
  return false;
}

}  // namespace

Presence::Presence() : thread_id_(system_thread_id()), switches_(switches()) {
  pthread_getcpuclockid(pthread_self(), &clock_);
  mark();
}

void Presence::mark() {
  running_ = seconds_on(clock_);
  wall_ = now_seconds();
}

Presence::Switches Presence::switches() const {
  Switches found;
  const std::string status =
      read_if_present("/proc/self/task/" + std::to_string(thread_id_) + "/status");
  for (const auto& [key, count] : {std::pair("\nvoluntary_ctxt_switches:", &found.voluntary),
                                   std::pair("\nnonvoluntary_ctxt_switches:", &found.forced)}) {
    if (const size_t at = status.find(key); at != std::string::npos)
      *count = std::strtol(&status[status.find(':', at) + 1], nullptr, 10);
  }
  return found;
}

bool Presence::has_lost_cpu() {
  constexpr double kMostShare = 0.05;
  constexpr double kJitterSeconds = 2e-6;
  static const bool can_tell = is_cpu_clock_fine();
  const double wall_before = wall_;
  const double running_before = running_;
  mark();
  const double wall = wall_ - wall_before;
  if (!can_tell || wall - (running_ - running_before) < kMostShare * wall + kJitterSeconds)
    return false;
  // With no switch at all, it is the host that took the time.
  const Switches before = std::exchange(switches_, switches());
  mark();
  return switches_.forced > before.forced || switches_.voluntary == before.voluntary;
}

}  // namespace fenceline::runtime
