// What one pass of the search finds out that the next must know from its start.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "checker/search/pieces.h"

namespace fenceline::model {

using ThreadBits = uint64_t;

constexpr ThreadBits thread_bit(int thread) { return ThreadBits{1} << thread; }

struct Discoveries {
  struct HeapCell {
    int bytes = 0;
    ThreadBits users = 0;
  };

  // By address: the values that writes have had, without resting on a guess.
  std::map<int64_t, std::set<Datum>> written;
  bool has_guessed = false;  // a read had to guess, and may not have known every value

  Cuts cuts;

  std::map<int64_t, HeapCell> heap_cells;  // by address
  std::map<int64_t, ThreadBits> fillers;   // by block: the threads that clear it or free it

  // A round of a loop that only stores what the round before did is taken to spin. That holds
  // unless another thread's write can come between the two, which the order of writes would show.
  std::set<int64_t> repeated, contested;

  void merge(Discoveries& other);
  void note_use(const Cell& cell, int thread);
  // Whether a thread other than the one that allocates it uses that cell of the heap.
  [[nodiscard]] bool is_shared(int64_t address) const;
  // The address and size of each cell in the block that another thread uses.
  [[nodiscard]] std::vector<std::pair<int64_t, int>> shared_cells(int64_t block, int thread) const;
  [[nodiscard]] bool may_repeat(int64_t address) const {
    return !repeated.contains(address) || !contested.contains(address);
  }
  // Whether a pass that knew only `before` built some executions wrongly, or left some out.
  [[nodiscard]] bool outdates(const Discoveries& before) const;
};

}  // namespace fenceline::model
