// Mellor-Crummey and Scott's queue lock, in which each waiter spins on a node of its own.
#pragma once

#include <atomic>

class McsLock {
 public:
  struct Node {
    std::atomic<Node*> next{nullptr};
    std::atomic<bool> waits{true};
  };

  void lock(Node& own) {
    Node* before = tail_.exchange(&own, std::memory_order_acq_rel);
    if (before == nullptr) return;
    before->next.store(&own, std::memory_order_release);
    while (own.waits.load(std::memory_order_acquire)) {
    }
  }

  void unlock(Node& own) {
    Node* next = own.next.load(std::memory_order_acquire);
    if (next == nullptr) {
      Node* last = &own;
      if (tail_.compare_exchange_strong(last, nullptr, std::memory_order_release)) return;
      while ((next = own.next.load(std::memory_order_acquire)) == nullptr) {
      }
    }
    next->waits.store(false, std::memory_order_release);
  }

 private:
  std::atomic<Node*> tail_{nullptr};
};
