// An execution that a depth-first search builds one event at a time, and takes apart on its way
// back.
//
// It knows which places in coherence order are open to an access. If thread 1 has read the write b,
//
//     x: initial, a, b, c
//
// then its next read of x may take b or c, and its next write goes after one of those.
#pragma once

#include "checker/cat/execution.h"

namespace fenceline::model {

// Each event takes some of the search's stack.
constexpr int kMostEvents = 1000;

// In a cell's order of writes. A new write goes just before the one that has its place.
struct Places {
  int first = 0;
  int last = 0;
};

class ExecutionGraph : public Execution {
 public:
  // What the model is known to demand, so that nothing else need be tried.
  struct Axioms {
    bool is_coherent = false;
    bool is_atomic = false;
  };

  ExecutionGraph() = default;
  explicit ExecutionGraph(Axioms axioms) : axioms_(axioms) {}

  // Gives its index. Throws Unknown beyond kMostEvents.
  int add(const Event& event);
  void remove_last();
  // A cell comes into being with its `initial` write.
  int add_cell(Cell cell, Event initial);
  // Undoes that, if there are more than `count`.
  void keep_cells(size_t count);

  [[nodiscard]] const Axioms& axioms() const { return axioms_; }
  // The place of the newest write to the cell that the thread has made or read.
  [[nodiscard]] int newest_seen(int thread, int cell) const;
  [[nodiscard]] Places places_for(const Event& write) const;
  // False if it would part an update's write from the one that the update read.
  [[nodiscard]] bool may_go_at(const Event& write, int place) const;

  // The thread's last read that is in any of those sets, or Event::kNone.
  [[nodiscard]] int last_read(int thread, Tags tags) const;
  // Of the instruction whose `last` read is given: its read of that cell or Event::kNone, and the
  // addresses at which its reads begin and end.
  [[nodiscard]] int read_beside(int last, int cell) const;
  [[nodiscard]] std::pair<int64_t, int64_t> extent_of(int last) const;

 private:
  Axioms axioms_;
  std::vector<size_t> origins_before_;  // by event
};

}  // namespace fenceline::model
