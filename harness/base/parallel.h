// A parallel loop.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

#include <sched.h>

namespace fenceline {

// The CPUs that this process may use.
inline size_t usable_threads() {
  cpu_set_t cpus;
  return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus)
                                                       : std::thread::hardware_concurrency();
}

// Calls body(0) to body(count - 1) on up to `threads` threads, starting them in that order.
// An exception is rethrown once all the threads have ended.
template <typename Body>
void parallel_for(size_t count, size_t threads, const Body& body) {
  std::atomic<size_t> next{0};
  const auto work = [&] {
    try {
      for (size_t index = next++; index < count; index = next++) body(index);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  for (size_t i = 1; i < std::min(count, threads); ++i) {
    helpers.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace fenceline
