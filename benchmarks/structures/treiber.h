// Treiber's stack. No node is freed or used again while threads are at work.
#pragma once

#include <atomic>

class Stack {
 public:
  void push(int item) {
    Node* node = new Node{item, top_.load(std::memory_order_relaxed)};
    while (!top_.compare_exchange_weak(node->next, node, std::memory_order_release,
                                       std::memory_order_relaxed)) {
    }
  }

  bool pop(int& item) {
    Node* node = top_.load(std::memory_order_acquire);
    while (node != nullptr &&
           !top_.compare_exchange_weak(node, node->next, std::memory_order_acquire)) {
    }
    if (node == nullptr) return false;
    item = node->item;
    return true;
  }

 private:
  struct Node {
    int item;
    Node* next;
  };

  std::atomic<Node*> top_{nullptr};
};
