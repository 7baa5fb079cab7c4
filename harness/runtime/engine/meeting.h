// Where the threads of one copy of a test wait for each other.
#pragma once

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <vector>

#include "primitives.h"

namespace fenceline::runtime {

// Twice the usual line: some CPUs fetch lines in pairs, and POWER's are this long.
constexpr size_t kPadding = 128;

// Each member counts its arrivals in a line of its own. Arriving is a release store and waiting an
// acquire load, so what any member did before a meeting happens before what all do after it. A
// later arrival that a slow member reads instead is a release too, and covers the earlier one.
class Meeting {
 public:
  // `share_cpus`: some members are on the same CPU, so spinning would only delay them.
  Meeting(int members, bool share_cpus, bool may_sleep = true)
      : arrivals_(members), spins_(share_cpus ? 0 : kSpins), may_sleep_(may_sleep) {}

  void meet(int member) {
    const uint64_t round = arrive(member);
    for (const Arrivals& other : arrivals_) {
      for (int tries = 0; other.count.load(std::memory_order_acquire) < round; ++tries) {
        if (tries < spins_) {
          cpu::pause();
        } else if (tries < spins_ + kYields) {
          sched_yield();
        } else if (may_sleep_) {
          usleep(kNapMicroseconds);
        } else {
          tries = spins_;
        }
      }
    }
  }

  // A meeting that gives every member the same reading of the timebase: the last arrival's. There
  // must be an ordinary meeting between two of these.
  uint64_t meet_on_time(int member) {
    arrivals_[member].time.store(cpu::timebase(), std::memory_order_relaxed);
    meet(member);
    uint64_t latest = 0;
    for (const Arrivals& each : arrivals_) {
      latest = std::max(latest, each.time.load(std::memory_order_relaxed));
    }
    return latest;
  }

  // A meeting for timing alone: it orders nothing, and gives up rather than sleep. Returns whether
  // everyone came. All members must hold the same meetings, of either kind, in the same order.
  bool align(int member, bool wait) {
    const uint64_t round = arrive(member);
    for (const Arrivals& other : arrivals_) {
      for (int tries = 0; wait && other.count.load(std::memory_order_relaxed) < round; ++tries) {
        wait = tries < spins_ * kAlignPatience;
      }
    }
    return wait;
  }

 private:
  static constexpr int kSpins = 4000;
  static constexpr int kAlignPatience = 50;
  static constexpr int kYields = 2000;
  static constexpr int kNapMicroseconds = 100;

  struct Arrivals {
    alignas(kPadding) std::atomic<uint64_t> count{0};
    std::atomic<uint64_t> time{0};
    // The owner's copy, so that it need not read a line that the others keep taking.
    alignas(kPadding) uint64_t own = 0;
  };

  uint64_t arrive(int member) {
    Arrivals& mine = arrivals_[member];
    mine.count.store(++mine.own, std::memory_order_release);
    return mine.own;
  }

  std::vector<Arrivals> arrivals_;
  int spins_;
  bool may_sleep_;
};

}  // namespace fenceline::runtime
