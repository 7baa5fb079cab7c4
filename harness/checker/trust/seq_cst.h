// The axiom that the seq_cst events agree on one order (psc in configs/models/parts/cpp.cat).
#pragma once

#include "checker/trust/graph.h"

namespace fenceline::trust {

// Each seq_cst event gets a view of those that must precede it. Program order is part of psc, so a
// view loses nothing. The order exists if the events can then be taken one by one.
class SeqCstAxiom {
 public:
  [[nodiscard]] bool holds(const Graph& graph);

 private:
  struct Facts {
    View earlier;    // the seq_cst accesses that precede it in coherence order or from-reads
    View observed;   // what happens before anything that precedes it in eco
    int last_fence;  // the number of its thread's events up to the last seq_cst fence
    int run_start;   // where its thread's unbroken run of accesses to this address starts
  };

  [[nodiscard]] static bool is_sequentially_consistent(const Graph& graph);
  Facts& facts_of(int thread, int index) { return facts_[starts_[thread] + index]; }
  void follow_coherence(const Location& location);
  void add_fences(const View& happened, View& view, int threads);
  View before_access(const Graph& graph, const Event& access);
  View before_fence(const Graph& graph, const Event& fence);

  std::array<int, kMostThreads> starts_{};
  std::vector<Facts> facts_;
  std::vector<Facts> by_position_;
  std::vector<Facts> so_far_;  // as facts_, joined along each thread
};

}  // namespace fenceline::trust
