// Spares the search the many ways in which one round of a retry loop can fail.
//
// A round that only reads, and fails after a stale read, leaves its thread waiting. What the other
// threads then do matters only if one of them revisits the round. They do the same however it
// failed. So once the search has been through all of that, and seen no write to what the round
// read, the round's other failures can be left at once.
#pragma once

#include <span>
#include <vector>

#include "checker/trust/graph.h"

namespace fenceline::trust {

class IdleRounds {
 public:
  // For a failed round, which is its thread's last events. Whether the graph can be left.
  bool leads_nowhere(const Graph& graph, std::span<const Event> round);

  void note_access(const Event& event) {
    if (!rounds_.empty()) forget_those_touched_by(event);
  }
  // The search has gone back to the last of so many events, to give it another option.
  void note_backtrack(size_t events);
  void forget() { rounds_.clear(); }

 private:
  static constexpr size_t kMostEvents = 8;

  struct Round {
    size_t start, end;  // among the graph's added events
    int thread, index;  // of its first event
    std::array<uintptr_t, kMostEvents> addresses;
    bool is_open;  // the search is still below it
  };

  void forget_those_touched_by(const Event& event);

  std::vector<Round> rounds_;  // in the order of their events
};

}  // namespace fenceline::trust
