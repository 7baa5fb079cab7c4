// What the processes of one search share: its counts, what has been reported, and its lessons.
#pragma once

#include <array>
#include <atomic>
#include <span>

#include "checker/trust/event.h"
#include "ir/exploration.h"

namespace fenceline::replay {

// A search starts with hopeful assumptions. Each that turns out wrong is a lesson, and the search
// starts again with it, so one that ends has found all of its assumptions true.
struct Lesson {
  enum class Kind : uint8_t {
    kOneLocation,  // these bytes are accessed atomically in several sizes
    kRacy,         // these bytes race, so plain accesses to them must be events too
    kDeadLocal,   // the loop `site` seems to overwrite these bytes of its frame before reading them
    kDeadMemory,  // the same, for an address and a thread
    kLive,        // the lesson whose index is `address` was wrong
    kObserved,    // other threads can tell that the loop `site` went round
    kAsymmetric,  // threads that start alike are told apart
    kReusable,    // a pointer to this block may be compared after it is freed
  };

  Kind kind;
  uintptr_t address = 0;
  size_t bytes = 0;
  const void* site = nullptr;
  int thread = 0;

  bool operator==(const Lesson&) const = default;
};

struct Board {
  static constexpr size_t kMostLessons = 1024;
  static constexpr size_t kMostJobs = 1024;

  struct alignas(64) Counts {
    std::atomic<uint64_t> executions, blocked;
    std::atomic<bool> is_taken;
  };
  struct Child {
    int parent, birth;
  };

  std::atomic<int> idle_jobs;
  std::atomic<bool> must_restart, has_finding, has_mixed_sizes, reads_clock, always_notifies;
  std::atomic<uint64_t> hunted;
  std::atomic<double> estimate;
  std::array<Counts, kMostJobs> counts;
  // A lesson for each thread: how far down from its top other threads access its stack.
  std::array<std::atomic<size_t>, trust::kMostThreads> shared_depths;

  // These are guarded by a BoardLock. Entries are only added, so those below a count can be read.
  alignas(64) std::atomic<bool> is_locked;
  std::atomic<size_t> lesson_count, finding_count, gap_count, child_count;
  std::array<Lesson, kMostLessons> lessons;
  std::array<uint64_t, 64> findings, gaps;
  std::array<Child, trust::kMostThreads - 1> children;
};

class BoardLock {
 public:
  BoardLock();
  BoardLock(const BoardLock&) = delete;
  BoardLock& operator=(const BoardLock&) = delete;
  ~BoardLock();
};

inline Board* board = nullptr;
inline ExplorationRequest request;
inline std::span<const Lesson> lessons;  // that this process started with

// Makes the board, and takes standard output for send(). The program's own output goes nowhere.
void open_board();
// For another search of the same library. It keeps the lessons that are about code, not addresses.
void clear_board();
void send(const ExplorationNews& news);

[[nodiscard]] bool has_learnt(const Lesson& lesson);
// False if there is no room for it.
bool learn(const Lesson& lesson);
[[noreturn]] void restart();

// The number of a thread's nth child, which is the same in every execution; 0 if there are too
// many.
int child_number(int parent, int birth);

double seconds_now();

}  // namespace fenceline::replay
