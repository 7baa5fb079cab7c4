// Chase and Lev's deque, with the orders of Le, Pop, Cohen and Zappa Nardelli (PPoPP 2013).
#pragma once

#include <atomic>
#include <memory>

class Deque {
 public:
  void push(int item) {
    const long bottom = bottom_.load(std::memory_order_relaxed);
    const long top = top_.load(std::memory_order_acquire);
    if (bottom - top == newest_->size) grow(top, bottom);
    newest_->at(bottom).store(item, std::memory_order_relaxed);
    std::atomic_thread_fence(std::memory_order_release);
    bottom_.store(bottom + 1, std::memory_order_relaxed);
  }

  bool take(int& item) {
    const long last = bottom_.load(std::memory_order_relaxed) - 1;
    bottom_.store(last, std::memory_order_release);
    std::atomic_thread_fence(std::memory_order_seq_cst);
    long top = top_.load(std::memory_order_relaxed);
    const bool has_others = top < last;
    const bool is_ours = has_others || (top == last && top_.compare_exchange_strong(top, last + 1));
    if (is_ours) item = newest_->at(last).load(std::memory_order_relaxed);
    if (!has_others) bottom_.store(last + 1, std::memory_order_release);
    return is_ours;
  }

  bool steal(int& item) {
    long top = top_.load(std::memory_order_acquire);
    std::atomic_thread_fence(std::memory_order_seq_cst);
    if (top >= bottom_.load(std::memory_order_acquire)) return false;
    const int seen =
        array_.load(std::memory_order_acquire)->at(top).load(std::memory_order_relaxed);
    if (!top_.compare_exchange_strong(top, top + 1)) return false;
    item = seen;
    return true;
  }

 private:
  struct Array {
    explicit Array(long length) : size(length), slots(new std::atomic<int>[length]()) {}
    std::atomic<int>& at(long index) { return slots[index % size]; }

    long size;
    std::unique_ptr<std::atomic<int>[]> slots;
    std::unique_ptr<Array> older;  // which a thief may still be reading
  };

  void grow(long top, long bottom) {
    auto larger = std::make_unique<Array>(2 * newest_->size);
    for (long i = top; i < bottom; ++i)
      larger->at(i).store(newest_->at(i).load(std::memory_order_relaxed),
                          std::memory_order_relaxed);
    larger->older = std::move(newest_);
    newest_ = std::move(larger);
    array_.store(newest_.get(), std::memory_order_release);
  }

  std::unique_ptr<Array> newest_ = std::make_unique<Array>(2);
  std::atomic<Array*> array_{newest_.get()};
  std::atomic<long> top_{0}, bottom_{0};
};
