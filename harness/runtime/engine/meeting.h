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
  // How a member waits: it spins, then yields, and then naps.
  struct Patience {
    int spins;
    int yields;
    bool may_sleep;
  };
  static constexpr Patience kOwnCpus{4000, 2000, true};
  // Spinning would only delay the members that are on the same CPU.
  static constexpr Patience kSharedCpus{0, 2000, true};
  // Virtual CPUs that outnumber the real ones. Only a nap gives the host its CPU back.
  static constexpr Patience kCrowdedHost{200, 20, true};

  Meeting(int members, Patience patience) : arrivals_(members), patience_(patience) {}

  void meet(int member) {
    const uint64_t round = arrive(member);
    for (const Arrivals& other : arrivals_) {
      for (int tries = 0; other.count.load(std::memory_order_acquire) < round; ++tries) {
        if (tries < patience_.spins) {
          cpu::pause();
        } else if (tries < patience_.spins + patience_.yields) {
          sched_yield();
        } else if (patience_.may_sleep) {
          usleep(kNapMicroseconds);
        } else {
          tries = patience_.spins;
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
        wait = tries < patience_.spins * kAlignPatience;
      }
    }
    return wait;
  }

 private:
  static constexpr int kAlignPatience = 50;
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
  Patience patience_;
};

}  // namespace fenceline::runtime
