// An execution graph of emulated threads: events, reads-from and coherence order.
//
// An access has a part in each cell that it covers, and each part has its own source or its own
// place.
#pragma once

#include <array>

#include "base/limits.h"
#include "checker/emulate/behaviour.h"

namespace fenceline::hardware {

using emulate::Branch;
using emulate::Node;
using model::Datum;

// A set of events that is closed under program order: so many of each thread's first.
struct View {
  std::array<int16_t, limits::kThreads> counts{};

  void join(const View& other) {
    for (size_t t = 0; t < counts.size(); ++t) counts[t] = std::max(counts[t], other.counts[t]);
  }
};

// In place of a write:
constexpr int kInitial = -1;
constexpr int kNoSource = -2;  // not yet chosen, or guessed

struct Event {
  Node* node;
  Branch* branch;  // null while a read's parts are being chosen
  int thread;
  int first_part;
  bool is_guess = false;       // a read that takes a write which is yet to come
  bool has_revisited = false;  // a write that an earlier read was made to read
  View prefix{};               // what precedes it in program order and reads-from, and itself

  [[nodiscard]] bool is_in(const View& view) const { return node->index < view.counts[thread]; }
};

// Events are numbered in the order in which they were added.
class Graph {
 public:
  struct Accesses {
    std::vector<int> writes;  // in coherence order
    std::vector<int> reads;
  };

  [[nodiscard]] int size() const { return static_cast<int>(events_.size()); }
  [[nodiscard]] const Event& operator[](int event) const { return events_[event]; }
  Event& operator[](int event) { return events_[event]; }
  [[nodiscard]] int threads() const { return static_cast<int>(roots_.size()); }
  [[nodiscard]] const std::vector<int>& events_of(int thread) const { return by_thread_[thread]; }
  [[nodiscard]] const Accesses& accesses(int cell) const {
    return cell < std::ssize(cells_) ? cells_[cell] : none_;
  }

  void start_thread(int thread, Branch* root);
  // The branch that the thread is on; null if it has not started.
  [[nodiscard]] Branch* branch_of(int thread) const {
    return by_thread_[thread].empty() ? roots_[thread] : events_[by_thread_[thread].back()].branch;
  }
  // What it stands at. One that spins is left without the idle update that its round ends in.
  [[nodiscard]] const Node* next_of(int thread) const;

  // It has no prefix yet, and no sources or places.
  int add(int thread, Node& node);
  void remove_last();
  // Makes this a copy of `whole` with only the events in the view. Gives the new numbers of the
  // old.
  std::vector<int> restrict(const Graph& whole, const View& kept);

  [[nodiscard]] int source(int read, size_t part) const {
    return sources_[events_[read].first_part + part];
  }
  void set_source(int read, size_t part, int write) {
    sources_[events_[read].first_part + part] = write;
  }
  // The initial write has position 0, and one that has no place yet has -1.
  [[nodiscard]] int position(int cell, int write) const;
  [[nodiscard]] int write_at(int cell, int position) const {
    return position == 0 ? kInitial : cells_[cell].writes[position - 1];
  }
  [[nodiscard]] int last_position(int cell) const {
    return static_cast<int>(accesses(cell).writes.size());
  }
  void place(int cell, int write, int position) {
    cells_[cell].writes.insert(cells_[cell].writes.begin() + position - 1, write);
  }
  void unplace(int cell, int position) {
    cells_[cell].writes.erase(cells_[cell].writes.begin() + position - 1);
  }

  // The part of the event that is in the cell, or -1.
  [[nodiscard]] int part_in(int event, int cell) const;
  // Twice a write's position, or one more than twice that of a read's source; -1 if there is none.
  // One access leads to another of its cell if and only if its rank is less.
  [[nodiscard]] int rank(int event, int cell) const;
  // The first position that the thread's earlier accesses do not hide from the event.
  [[nodiscard]] int first_visible(int event, int cell) const;
  // The read of an update's write, unless that is a guess; or -1.
  [[nodiscard]] int read_of(int write) const;

 private:
  std::vector<Event> events_;
  std::vector<int> sources_;  // by part
  std::vector<Branch*> roots_;
  std::vector<std::vector<int>> by_thread_;
  std::vector<Accesses> cells_;
  Accesses none_;
};

}  // namespace fenceline::hardware
