// A stack whose nodes come from a pool, and go back there. A count beside each top keeps ABA away.
#pragma once

#include <atomic>
#include <cstdint>

class PooledStack {
 public:
  PooledStack() {
    for (uint32_t node = 1; node <= kNodes; ++node) give(spare_, node);
  }

  bool push(int item) {
    const uint32_t node = take(spare_);
    if (node == 0) return false;
    items_[node] = item;
    give(used_, node);
    return true;
  }

  bool pop(int& item) {
    const uint32_t node = take(used_);
    if (node == 0) return false;
    item = items_[node];
    give(spare_, node);
    return true;
  }

 private:
  static constexpr uint32_t kNodes = 2;

  static uint64_t after(uint64_t top, uint32_t node) { return ((top >> 32) + 1) << 32 | node; }

  void give(std::atomic<uint64_t>& list, uint32_t node) {
    uint64_t top = list.load(std::memory_order_relaxed);
    do {
      next_[node].store(static_cast<uint32_t>(top), std::memory_order_relaxed);
    } while (!list.compare_exchange_weak(top, after(top, node), std::memory_order_release));
  }

  uint32_t take(std::atomic<uint64_t>& list) {
    uint64_t top = list.load(std::memory_order_acquire);
    for (;;) {
      const auto node = static_cast<uint32_t>(top);
      if (node == 0) return 0;
      const uint32_t next = next_[node].load(std::memory_order_relaxed);
      if (list.compare_exchange_weak(top, after(top, next), std::memory_order_acq_rel)) return node;
    }
  }

  std::atomic<uint64_t> used_{0}, spare_{0};
  std::atomic<uint32_t> next_[kNodes + 1]{};
  int items_[kNodes + 1]{};
};
