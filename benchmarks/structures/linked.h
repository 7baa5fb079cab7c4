// Michael and Scott's queue. Its nodes last as long as it does.
#pragma once

#include <atomic>

class LinkedQueue {
 public:
  ~LinkedQueue() {
    while (Node* node = first_) {
      first_ = node->next.load(std::memory_order_relaxed);
      delete node;
    }
  }

  void push(int item) {
    Node* node = new Node{item};
    for (;;) {
      Node* tail = tail_.load(std::memory_order_acquire);
      Node* next = nullptr;
      const bool is_linked =
          tail->next.compare_exchange_strong(next, node, std::memory_order_acq_rel);
      tail_.compare_exchange_strong(tail, is_linked ? node : next, std::memory_order_release);
      if (is_linked) return;
    }
  }

  bool pop(int& item) {
    Node* head = head_.load(std::memory_order_acquire);
    for (;;) {
      Node* next = head->next.load(std::memory_order_acquire);
      if (next == nullptr) return false;
      if (!head_.compare_exchange_weak(head, next, std::memory_order_acq_rel)) continue;
      item = next->item;
      return true;
    }
  }

 private:
  struct Node {
    int item = 0;
    std::atomic<Node*> next{nullptr};
  };

  Node* first_ = new Node;
  std::atomic<Node*> head_{first_}, tail_{first_};
};
