// An execution graph under rc20: its events, reads-from and coherence order, with happens-before
// kept as vector clocks.
#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "checker/trust/event.h"

namespace fenceline::trust {

class Graph {
 public:
  Graph();

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] int size(int thread) const { return sizes_[thread]; }
  [[nodiscard]] Event& at(int thread, int index) const { return events_[thread][index]; }
  [[nodiscard]] std::span<Event> events_of(int thread) const {
    return {events_[thread], static_cast<size_t>(sizes_[thread])};
  }
  // In the order in which the search added them.
  [[nodiscard]] const std::vector<Event*>& added() const { return added_; }
  // In an order in which a program can perform them. An update's write goes with its read.
  [[nodiscard]] const std::vector<Event*>& steps() const { return steps_; }
  [[nodiscard]] int seq_cst_accesses() const { return seq_cst_accesses_; }

  // It lasts while it has events.
  Location& new_location(uintptr_t address, int bytes, Word value);

  // The thread's next event. A read still needs read_from(), and a write place().
  Event& append(int thread, Event::Kind kind, const Access& access = {}, Location* = nullptr);
  Event& add_fence(int thread, Order order);
  Event& add_write(int thread, Location& location, const Access& access);
  // The write of the update that `read` starts, right after its source.
  Event& add_update(Event& read);
  // `event` happens after `earlier`, as a join does after an end.
  static void synchronise(Event& event, const Event& earlier);

  // For the last event of a thread.
  void read_from(Event& read, Event& write, int variant);
  static void place(Event& write, const Event& after);

  // The first position in coherence order that is not hidden from the event by what precedes it in
  // its thread.
  [[nodiscard]] int first_visible(const Event& event) const;
  // What happens before the thread's event of that index, whatever that event reads.
  [[nodiscard]] const View& view_before(int thread, int index) const;

  // Removes what was added after `last`, or everything.
  void cut_after(const Event* last);

  // Makes `read` read `write`, the last event. What was added between them is set aside, unless it
  // is in the write's prefix.
  void revisit(Event& read, Event& write, int variant);
  // Takes back the last revisit, and all that was added since.
  void undo_revisit();

 private:
  struct SetAside {
    Event event;
    int slot;  // in its location's reads or writes
  };
  struct Revisit {
    Event read;  // as it was
    Event* write;
    size_t events, orders, added, steps;  // where its parts of the two stacks start, and the sizes
  };

  int detach(Event& event);
  void release(Location* location);
  void set_order(Event& event, Order order);
  static void join_released(View& view, const Event& read);

  struct Unmap {
    void operator()(Event* events) const;
  };
  std::unique_ptr<Event, Unmap> storage_;
  std::array<Event*, kMostThreads> events_{};
  std::array<int, kMostThreads> sizes_{};
  int threads_ = 0;
  int seq_cst_accesses_ = 0;  // and fences
  std::vector<Event*> added_, steps_;
  std::deque<Location> locations_;
  std::vector<Location*> spare_locations_;
  std::vector<Revisit> revisits_;
  std::vector<SetAside> set_aside_;
  std::vector<Event*> old_orders_;
};

}  // namespace fenceline::trust
