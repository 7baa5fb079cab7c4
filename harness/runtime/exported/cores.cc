#include "runtime/exported/cores.h"

#include <pthread.h>
#include <sched.h>

namespace fenceline::runtime {

// A refused std::thread throws, and a static program's first exception sorts all its unwinding
// tables, which takes a simulator minutes.
int Cores::take(int wanted) {
  using Task = std::function<void()>;
  const auto start = [](void* task) -> void* {
    (*static_cast<Task*>(task))();
    return nullptr;
  };
  for (; size_ < wanted; ++size_) {
    Task& task =
        tasks_.emplace_back([this, core = size_, round = round_.load()] { serve(core, round); });
    pthread_t thread{};
    if (pthread_create(&thread, nullptr, start, &task) != 0) return size_;
  }
  return wanted;
}

void Cores::run(int count, const std::function<void(int)>& work) {
  count_ = count;
  work_ = &work;
  busy_.store(size_ - 1);
  round_.fetch_add(1);
  work(0);
  while (busy_.load() > 0) sched_yield();
}

void Cores::serve(int core, uint64_t round) {
  for (;; ++round) {
    while (round_.load() == round) sched_yield();
    if (core < count_) (*work_)(core);
    busy_.fetch_sub(1);
  }
}

}  // namespace fenceline::runtime
