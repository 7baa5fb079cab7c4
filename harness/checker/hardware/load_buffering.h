// Executions in which a read takes a write that comes after it in program order and reads-from.
//
// The search builds only the others. But if there is such an execution, then one of those has a
// load buffering race: a write that follows a read of its cell, with nothing to keep the two in
// order (Moiseenko, Kokologiannakis and Vafeiadis, "Model checking for a multi-execution memory
// model", OOPSLA 2022). In later passes that read may also guess the write's value. An execution
// with a guess counts only if some write then fulfils it.
#pragma once

#include <functional>
#include <set>

#include "checker/hardware/consistency.h"

namespace fenceline::hardware {

class LoadBuffering {
 public:
  // By cell. With each goes the longest chain of guesses that it may rest on.
  using Guesses = std::map<std::vector<Datum>, int>;

  LoadBuffering(const emulate::Process& process, Consistency& consistency)
      : process_(process), consistency_(consistency) {}

  // For a write that has its places; or that of an update which would, but for another's.
  void note_races(const Graph& graph, int write);
  [[nodiscard]] const Guesses* guesses_for(const Node& read, int thread) const;
  // Calls `visit` if each guess can be given a source, with which the model allows the graph.
  void if_fulfilled(Graph& graph, const std::function<void()>& visit);

  [[nodiscard]] bool has_news() const { return has_news_; }
  // What was learnt is dropped unless the cells are the same.
  void start_pass(bool has_same_cells);

 private:
  using Site = std::array<int64_t, 4>;  // a thread, an instruction, an address and a size

  static Site site_of(const Node& read, int thread) {
    return {thread, read.instruction, read.address, read.bytes};
  }
  [[nodiscard]] bool is_hidden(const Graph& graph, int read, int write, int cell) const;
  void find_ordered_reads(const Graph& graph, int write);
  void learn(const Graph& graph, int read, int write);
  bool fulfil(Graph& graph, const std::vector<int>& guesses, size_t next, size_t part,
              bool has_future, const std::function<void()>& visit);

  const emulate::Process& process_;
  Consistency& consistency_;
  std::map<Site, Guesses> known_, found_;
  std::set<std::pair<int, int>> racers_;  // threads and indices
  std::vector<bool> is_ordered_;          // by event: it stays before the write at hand
  bool has_news_ = false;
};

}  // namespace fenceline::hardware
