// An execution with names in the place of addresses: all that is needed to word it or draw it.
#pragma once

#include <string>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace fenceline {

struct EventView {
  // kLoop is for a loop that repeats no event at all.
  enum class Kind { kInitial, kRead, kWrite, kFree, kFence, kLoop, kAllocation };
  // What is known of its value.
  enum class Content { kExact, kUnwritten, kFreed, kPointer, kTaggedPointer, kUnknown };

  Kind kind = Kind::kFence;
  int thread = 0;
  Position where{};
  std::string place{};  // "x", "a[1]" or "queue.head"; most fences have none
  Content content = Content::kExact;
  std::string value{};  // if it is exact: a number, or a place
  Strings sets{};       // those of the model's that it is in, such as REL
  int reads_from = -1;
};

// From one event to another, by their indices.
struct Edge {
  int from = 0;
  int to = 0;
  std::string name;    // of a relation
  std::string rule{};  // within a thread, the part of the model that gives it, in the cat language
};

struct ExecutionView {
  std::vector<EventView> events;  // each thread's are in program order
  // For each place, its writes in coherence order, starting with the initial one.
  std::vector<std::vector<int>> coherence;
};

}  // namespace fenceline
