#include "runtime/schedule/capacity.h"

#include <algorithm>
#include <cmath>
#include <latch>
#include <numeric>
#include <thread>

#include "runtime/engine/clock.h"
#include "runtime/engine/threads.h"
#include "runtime/sysfs_topology.h"

namespace fenceline::runtime {
namespace {

// A thread that reads the clock again and again sees a jump when it has been off its CPU.
double seconds_running_until(double end) {
  constexpr double kJumpSeconds = 100e-6;
  double running = 0;
  for (double last = now_seconds(), now = last; now < end; last = now) {
    now = now_seconds();
    if (now - last < kJumpSeconds) running += now - last;
  }
  return running;
}

// The share of the time for which threads on the first `count` CPUs were running.
double running_share(const std::vector<Cpu>& cpus, int count, double seconds) {
  std::vector<double> running(count);
  std::latch ready(count);
  std::latch go(1);
  double end = 0;
  {
    std::vector<std::jthread> threads;
    try {
      for (int i = 0; i < count; ++i) {
        threads.emplace_back([&, i] {
          move_thread(0, cpus[i].id);
          ready.count_down();
          go.wait();
          running[i] = seconds_running_until(end);
        });
      }
    } catch (const std::system_error&) {
      go.count_down();
      return 1;  // the tests will meet the same limit on threads, and name it
    }
    ready.wait();
    end = now_seconds() + seconds;
    go.count_down();
  }
  return std::accumulate(running.begin(), running.end(), 0.0) / count / seconds;
}

}  // namespace

int measure_capacity(const std::vector<Cpu>& cpus, bool is_synthetic) {
  constexpr double kGlanceSeconds = 0.004;
  constexpr double kLookSeconds = 0.04;  // several of a host's time slices
  constexpr double kEnoughShare = 0.6;
  constexpr double kWorthwhileGain = 1.3;
  const int all = static_cast<int>(cpus.size());
  if (is_synthetic) {
    const int real = static_cast<int>(allowed_cpus().size());
    return real < all ? real : 0;
  }
  if (all <= 2 || running_share(cpus, all, kGlanceSeconds) > kEnoughShare) return 0;
  const double share = running_share(cpus, all, kLookSeconds);
  if (share > kEnoughShare) return 0;
  const int fewer = std::max(2, static_cast<int>(std::lround(share * all)));
  // If it is other programs that have the CPUs, then leaving some idle frees none of the rest.
  return running_share(cpus, fewer, kLookSeconds) > kWorthwhileGain * share ? fewer : 0;
}

}  // namespace fenceline::runtime
