// What the source checker asks of its worker, and what it hears back.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ir/finding.h"
#include "ir/order_marks.h"
#include "ir/scenario.h"

namespace fenceline {

struct ExplorationRequest {
  std::string library;
  double seconds = 0;
  double patience = 0;  // for how long to go on after a finding
  int rounds = 0;       // of a loop that depends on other threads
  int jobs = 1;
  int own_threads = 0;  // of a test. Its main() gets the next number, and other threads later ones
  uint64_t most_executions = 0;  // 0 for no limit
  bool moves_memory = false;     // allocations get other addresses, and the clock other times
  bool zeroes_memory = false;    // what has not been written holds zeros
  ScenarioRun run{};
  OrderTrial orders{};
};

// Offsets of instructions in the library, innermost first.
using CallStack = std::vector<uint64_t>;

// An address, by what is there.
struct Spot {
  enum class Area { kNone, kGlobal, kState, kHeap, kStack, kThreadLocal, kElsewhere };

  Area area = Area::kNone;
  int thread = 0;              // that it belongs to, or that allocated it
  int region = 0, number = 0;  // these tell blocks apart
  int64_t offset = 0;          // in the library, the block, or from the frame pointer of `origin`
  int64_t bytes = 0;           // of the block
  CallStack origin{};          // of the allocation, or of the function whose local variable it is
};

struct TracedEvent {
  enum class Kind {
    kRead,
    kWrite,
    kUpdate,
    kFence,
    kChoice,
    kCreate,
    kJoin,
    kAllocate,
    kFree,
    kEnd
  };

  Kind kind = Kind::kRead;
  int thread = 0;
  Order order = Order::kPlain;
  int bytes = 0;
  Spot spot{};
  bool has_value = false;
  int64_t value = 0;    // what is written, or else read; or the other thread; or the choice
  Spot target{};        // if the value is an address
  int reads_from = -1;  // its index in the execution
  std::string call{};   // of the library, that it is part of
  CallStack stack{};
  // Of a party that the execution lacks, such as a plain access: the index that it would have
  // there.
  int place_in_execution = -1;
};

// A read that orders two racing accesses in time, but does not synchronise with its write.
struct MissingSynchronisation {
  int write = -1;
  int read = -1;
  bool lacks_release = false;
  bool lacks_acquire = false;
};

struct TracedFinding {
  Finding::Cause cause = Finding::Cause::kFailedAssert;
  std::string object{};
  // The culprit first. Then the other access of a race, or the other threads of a hang.
  std::vector<TracedEvent> parties{};
  std::vector<TracedEvent> execution{};
  uint64_t events_left_out = 0;  // from its start
  MissingSynchronisation missing{};
  bool has_threads = false;  // some had been started
};

struct TracedGap {
  Unknown::Reason reason = Unknown::Reason::kCall;
  int thread = -1;
  CallStack stack{};
  std::string object{};
  double number = 0;
  bool has_threads = false;
};

// How far a search has come.
struct ExplorationCounts {
  uint64_t executions = 0;  // in which every thread ended
  uint64_t blocked = 0;     // in which some thread did not
  uint64_t hunted = 0;      // random executions, after the search was given up
  double estimate = 0;  // of the first two together, when the search is over; 0 if there is none
  bool has_mixed_sizes = false;
  bool reads_clock = false;
  bool always_notifies = false;  // whatever libstdc++ makes of its count of waiters
};

// One line of the worker's output.
struct ExplorationNews {
  enum class Kind { kFound, kRestart, kProgress, kEnd, kError };

  Kind kind = Kind::kFound;
  std::vector<TracedFinding> findings{};
  std::vector<TracedFinding> suspicions{};  // reads of unwritten memory, which may be harmless
  std::vector<TracedGap> gaps{};            // a restart takes back those before it
  std::vector<std::vector<int64_t>> states{};
  ExplorationCounts counts{};
  std::string error{};
  std::vector<SlotUse> uses{};
};

}  // namespace fenceline
