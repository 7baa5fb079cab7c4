// Vyukov's bounded queue, in which each slot says whose turn it is.
#pragma once

#include <atomic>

template <unsigned N>
class BoundedQueue {
 public:
  BoundedQueue() {
    for (unsigned i = 0; i < N; ++i) slots_[i].turn.store(i, std::memory_order_relaxed);
  }

  bool push(int item) {
    unsigned place = 0;
    if (!claim(tail_, 0, place)) return false;
    slots_[place % N].item = item;
    slots_[place % N].turn.store(place + 1, std::memory_order_release);
    return true;
  }

  bool pop(int& item) {
    unsigned place = 0;
    if (!claim(head_, 1, place)) return false;
    item = slots_[place % N].item;
    slots_[place % N].turn.store(place + N, std::memory_order_release);
    return true;
  }

 private:
  struct Slot {
    std::atomic<unsigned> turn;
    int item;
  };

  bool claim(std::atomic<unsigned>& end, unsigned lead, unsigned& place) {
    for (;;) {
      place = end.load(std::memory_order_relaxed);
      const int ahead = slots_[place % N].turn.load(std::memory_order_acquire) - (place + lead);
      if (ahead < 0) return false;
      unsigned seen = place;
      if (ahead == 0 && end.compare_exchange_weak(seen, place + 1, std::memory_order_relaxed))
        return true;
    }
  }

  Slot slots_[N];
  std::atomic<unsigned> head_{0}, tail_{0};
};
