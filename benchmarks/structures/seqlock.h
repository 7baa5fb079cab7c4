// A sequence lock for one writer, with the fences of Boehm's "Can seqlocks get along with
// programming language memory models?".
#pragma once

#include <atomic>

class Seqlock {
 public:
  void write(int value) {
    const unsigned version = version_.load(std::memory_order_relaxed);
    version_.store(version + 1, std::memory_order_relaxed);
    std::atomic_thread_fence(std::memory_order_release);
    first_.store(value, std::memory_order_relaxed);
    second_.store(value, std::memory_order_relaxed);
    version_.store(version + 2, std::memory_order_release);
  }

  void read(int& first, int& second) const {
    for (;;) {
      const unsigned version = version_.load(std::memory_order_acquire);
      first = first_.load(std::memory_order_relaxed);
      second = second_.load(std::memory_order_relaxed);
      std::atomic_thread_fence(std::memory_order_acquire);
      if (version % 2 == 0 && version == version_.load(std::memory_order_relaxed)) return;
    }
  }

 private:
  std::atomic<unsigned> version_{0};
  std::atomic<int> first_{0}, second_{0};
};
