// Visits each execution graph of the threads that a machine's model allows.
//
// This is TruSt, as in checker/trust. It differs in that the threads are trees and need no replay,
// the model is a .cat file, and an access can have parts in several cells.
#pragma once

#include <deque>

#include "checker/hardware/load_buffering.h"

namespace fenceline::hardware {

class Search {
 public:
  struct Options {
    // If the model forbids a read to take some write, it forbids the older ones too.
    bool is_monotonic = true;
    // By thread: an earlier one that is like it, whose first event is to come first; or -1.
    std::vector<int> elders{};
    // Is called every so many events, and may throw to end the search.
    std::function<void()> tick{};
    // For a graph in which no thread can go on.
    std::function<void(const Graph&)> visit{};
  };

  Search(emulate::Process& process, Consistency& consistency, LoadBuffering& load_buffering,
         Options options)
      : process_(process),
        consistency_(consistency),
        load_buffering_(load_buffering),
        options_(std::move(options)) {}

  void run(const std::vector<Branch*>& threads);

 private:
  // A read whose sources are being chosen.
  struct Reading {
    int read;
    int revisitor = kNoSource;  // a write that some part must take
    bool is_stale = false;  // some access has not taken its last option, so the model must be asked
  };

  void explore(Graph& graph);
  int choose_thread(const Graph& graph);
  [[nodiscard]] bool is_enabled(const Graph& graph, int thread) const;
  int add(Graph& graph, int thread);
  [[nodiscard]] View first_prefix(const Graph& graph, int event) const;
  void add_choice(Graph& graph, int choice);

  void add_read(Graph& graph, int read);
  void choose_sources(Graph& graph, const Reading& reading, size_t part);
  [[nodiscard]] bool is_torn(const Graph& graph, int read, size_t part) const;
  void finish_read(Graph& graph, const Reading& reading);
  void go_on_from(Graph& graph, int read, const std::vector<Datum>& values, bool is_last,
                  bool is_maximal);
  [[nodiscard]] const Datum& value_of(const Graph& graph, int write, int cell) const;

  void add_write(Graph& graph, int write);
  // Calls `then` with whether any part has not gone last. False if it is an update's, and has no
  // place.
  bool choose_places(Graph& graph, int write, size_t part, bool is_stale,
                     const std::function<void(bool)>& then);
  [[nodiscard]] bool may_go_at(const Graph& graph, int write, size_t part, int position) const;
  void add_revisits(const Graph& graph, int write);
  void revisit(const Graph& graph, int read, int write, View kept);
  [[nodiscard]] bool is_maximal(const Graph& graph, int event, const View& earlier) const;
  [[nodiscard]] bool outdates_a_futile_read(const Graph& graph, int event) const;

  emulate::Process& process_;
  Consistency& consistency_;
  LoadBuffering& load_buffering_;
  Options options_;
  std::deque<Graph> graphs_;  // by depth of revisits, kept so that their memory is used again
  size_t depth_ = 0;
  uint64_t steps_ = 0;
  std::vector<Datum> values_;
};

}  // namespace fenceline::hardware
