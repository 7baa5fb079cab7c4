// Part of a graph, or all of it, as an execution that a .cat model can judge.
#pragma once

#include "checker/emulate/process.h"
#include "checker/hardware/graph.h"

namespace fenceline::hardware {

// For each thread, its events from one index to before another.
struct Window {
  std::array<int16_t, limits::kThreads> first{}, end{};

  static Window whole(const Graph& graph);
  [[nodiscard]] bool has(const Event& event) const {
    return event.node->index >= first[event.thread] && event.node->index < end[event.thread];
  }
};

// A read whose source is outside the window takes the initial write. Accesses to a thread's own
// memory order later writes if their addresses depend on reads, so unless `is_plain` each run of
// them becomes a read of a cell at address 0.
model::Execution execution_of(const Graph& graph, const Window& window,
                              const emulate::Process& process, bool is_plain = false);

// Whether two cells of an access are single-copy atomic together.
bool are_atomic(const Node& access, int64_t one, int64_t other);

}  // namespace fenceline::hardware
