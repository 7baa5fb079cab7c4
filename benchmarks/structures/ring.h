// Lamport's ring, for one producer and one consumer.
#pragma once

#include <atomic>

template <typename T, unsigned N>
class Ring {
 public:
  bool push(T item) {
    const unsigned tail = tail_.load(std::memory_order_relaxed);
    if (tail - head_.load(std::memory_order_acquire) == N) return false;
    slots_[tail % N] = item;
    tail_.store(tail + 1, std::memory_order_release);
    return true;
  }

  bool pop(T& item) {
    const unsigned head = head_.load(std::memory_order_relaxed);
    if (head == tail_.load(std::memory_order_acquire)) return false;
    item = slots_[head % N];
    head_.store(head + 1, std::memory_order_release);
    return true;
  }

 private:
  std::atomic<unsigned> head_{0}, tail_{0};
  T slots_[N];
};
