// Tells a loop that only spins from one that gets somewhere.
//
// A round spins if it leaves the thread as it found it, and memory too as far as others can tell.
// Leaving the loop after such a round gives nothing that leaving it sooner does not.
#pragma once

#include "checker/emulate/process.h"

namespace fenceline::emulate {

// All that a thread may still act on, and how often it has done some things.
struct ThreadState {
  std::vector<Word> registers;
  Memory memory;
  std::map<int64_t, int> holds;  // by lock
  int events = 0;
  int effects = 0;   // that no round can take back, such as allocations
  int bad_luck = 0;  // failures and wake-ups with no cause
  int steered = 0;   // branches that another thread had a say in
};

class Rounds {
 public:
  struct Arrival {
    Process& process;
    int64_t head;
    size_t depth;  // of calls
    bool has_come_round;
    const Branch* last;  // of the thread's events
    bool may_assume;
  };
  struct Verdict {
    std::optional<Spin> spin{};
    int steered_rounds = 0;  // of the loop so far
  };

  // Also marks the values in the state that are assumed to be dead there.
  Verdict arrive(const Arrival& arrival, ThreadState& state);
  void leave_calls_deeper_than(size_t depth) {
    std::erase_if(loops_, [&](const Loop& loop) { return loop.depth > depth; });
  }

 private:
  struct Loop {
    int64_t head;
    size_t depth;
    std::shared_ptr<const ThreadState> last{};
    // At the last round whose number was a power of two, as in Brent's way of finding cycles.
    std::shared_ptr<const ThreadState> checkpoint{};
    uint64_t rounds = 0;
    int events = 0, steered = 0;  // at the last arrival
    int steered_rounds = 0;
  };

  std::vector<Loop> loops_;
};

}  // namespace fenceline::emulate
