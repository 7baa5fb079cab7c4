// The allocations and frees of one execution, and what is wrong with its use of the heap.
//
// Each allocation has an address of its own. A real allocator may give a freed address again, which
// correct code can notice only by comparing a stale pointer with a new one. So a comparison that
// could have come out differently leaves the verdict open.
#pragma once

#include "checker/emulate/process.h"
#include "checker/hardware/graph.h"

namespace fenceline::hardware {

class HeapHistory {
 public:
  // `earlier` is that of the code that runs first.
  explicit HeapHistory(const emulate::Process& process, const HeapHistory* earlier = nullptr)
      : process_(process), earlier_(earlier) {}

  // Of a node of that thread's; -1 for code that runs alone. Each thread's must come in order.
  void add(const Node& node, int thread);
  void add(const Graph& graph);

  // An access that comes after a free, or after the end of the thread whose stack it is in; or a
  // second free.
  [[nodiscard]] std::optional<Finding> find_misuse(const Graph& graph) const;
  [[nodiscard]] std::optional<Unknown> find_reuse(const Graph& graph) const;

 private:
  struct Moment {
    emulate::HeapNote note;
    int thread;
    int events;  // of that thread, before it
  };

  [[nodiscard]] const Moment* find(emulate::HeapNote::Kind kind, int64_t block) const;
  [[nodiscard]] bool may_reuse(const Graph& graph, int64_t freed, int64_t fresh) const;

  const emulate::Process& process_;
  const HeapHistory* earlier_;
  std::vector<Moment> moments_;
  std::multimap<int64_t, size_t> by_block_;  // allocations and frees
};

}  // namespace fenceline::hardware
