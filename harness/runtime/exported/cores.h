// The cores of a simulator with no operating system, where each thread has one to itself.
#pragma once

#include <atomic>
#include <deque>
#include <functional>

#include "runtime/engine/meeting.h"

namespace fenceline::runtime {

// The calling thread is core 0. The others' threads last as long as the process, since not every
// simulator can use a core again after its thread has ended.
class Cores {
 public:
  // Takes cores until it has `wanted`, or the simulator has no more. Returns how many of those it
  // has.
  int take(int wanted);
  // Calls `work` on each of the first `count` cores, and waits for all.
  void run(int count, const std::function<void(int)>& work);

 private:
  [[noreturn]] void serve(int core, uint64_t round);

  std::deque<std::function<void()>> tasks_;  // one for each thread that was asked for
  int size_ = 1;
  int count_ = 0;
  const std::function<void(int)>* work_ = nullptr;
  alignas(kPadding) std::atomic<uint64_t> round_{0};  // publishes the two above
  alignas(kPadding) std::atomic<int> busy_{0};
};

}  // namespace fenceline::runtime
