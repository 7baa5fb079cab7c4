// The events of an execution graph, and the vector clocks that order them.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "checker/trust/access.h"

namespace fenceline::trust {

// Every view has room for this many, so there is a second worker for the programs that need more.
#ifdef FENCELINE_MANY_THREADS
inline constexpr int kMostThreads = 256;
#else
inline constexpr int kMostThreads = 16;
#endif
inline constexpr int kMostEvents = 32'000;  // of one thread

// A set of events that is closed under program order: so many of each thread's first.
struct alignas(16) View {
  std::array<int16_t, kMostThreads> counts{};

  void join(const View& other) {
    const View theirs = other;  // a copy cannot alias, so the loop becomes vector instructions
    for (int t = 0; t < kMostThreads; ++t) counts[t] = std::max(counts[t], theirs.counts[t]);
  }
  [[nodiscard]] bool has(int thread, int index) const { return index < counts[thread]; }
};

struct Location;

// A read-modify-write is two events, a read and then a write.
struct Event {
  enum class Kind : uint8_t { kRead, kWrite, kFence, kChoice, kCreate, kStart, kEnd, kJoin };

  View hb;       // what happens before it, and itself
  View prefix;   // what precedes it in program order and reads-from, and itself
  View release;  // of a write: what happens before a read that acquires it

  Word value = 0;   // of the whole location
  Word result = 0;  // of a read: the bytes that it asked for
  Access access{};
  Location* location = nullptr;
  Event* source = nullptr;  // the write that is read; for an update's write, that of its read
  uint64_t history = 0;     // of a read or a choice: a hash of all that its thread had seen before
  uint64_t digest = 0;      // of a read or a choice: a hash of its outcome
  int position = 0;         // of a write, in coherence order
  int last_release = -1;    // the index of the thread's last release fence
  int16_t index = 0;
  uint8_t thread = 0;
  uint8_t variant = 0;  // which of a choice's or an action's outcomes; 0 is the usual one
  uint8_t other = 0;    // the thread that is created or joined
  Kind kind = Kind::kWrite;
  Order order = Order::kRaw;
  bool has_succeeded = false;  // a read whose condition holds
  bool writes = false;         // a read that starts an update
  bool has_revisited = false;  // a write that an earlier read was made to read
  bool is_futile = false;      // a read after which its thread only waits

  [[nodiscard]] bool is_in(const View& view) const { return view.has(thread, index); }
  [[nodiscard]] bool is_read() const { return kind == Kind::kRead; }
  [[nodiscard]] bool is_write() const { return kind == Kind::kWrite; }
  [[nodiscard]] bool is_update() const { return is_write() && source != nullptr; }
  // An update that writes back what it read, as a failed test-and-set does.
  [[nodiscard]] bool is_idle_update() const { return is_update() && source->value == value; }
};

// An atomic object, from its first atomic access until a plain write replaces it.
struct Location {
  Event initial;               // a write of no thread, whose views are empty
  std::vector<Event*> writes;  // in coherence order, from `initial` on
  std::vector<Event*> reads;
  uintptr_t address = 0;
  int bytes = 0;
  int users = 0;           // its events, also those that a revisit has set aside
  bool has_parts = false;  // some access is of fewer bytes

  // For whoever runs the program:
  uint64_t run = 0;  // the last one that used it
  void* memory = nullptr;
  int stored = 0;  // the position of the write whose value is in memory
};

}  // namespace fenceline::trust
