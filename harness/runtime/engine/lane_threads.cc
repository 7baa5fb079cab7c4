#include "runtime/engine/lane_threads.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "runtime/engine/threads.h"

namespace fenceline::runtime {

LaneThreads::LaneThreads(const std::vector<int>& cpus, int lanes) : lanes_(lanes) {
  for (int lane = 0; lane < lanes; ++lane) lanes_[lane].cpu = cpus[lane % cpus.size()];
}

void LaneThreads::lay_over(const std::vector<int>& real) {
  std::map<int, int> loads;
  for (const int cpu : real) loads[cpu] = 0;
  for (Lane& lane : lanes_) {
    if (loads.contains(lane.cpu)) ++loads[lane.stand_in = lane.cpu];
  }
  const auto load_of = [&](int cpu) { return loads.at(cpu); };
  for (Lane& lane : lanes_) {
    if (lane.stand_in != kItself) continue;
    std::vector<int> choices = real;
    std::rotate(choices.begin(), choices.begin() + lane.cpu % std::ssize(real), choices.end());
    ++loads[lane.stand_in = std::ranges::min(choices, {}, load_of)];
  }
}

std::string LaneThreads::enter(int lane) {
  Lane& own = lanes_[lane];
  // Linux refuses a CPU that it lacks, and so leaves the thread on the stand-in.
  std::string problem = own.stand_in == kItself ? "" : pin_to(own.stand_in);
  if (std::string refusal = pin_to(own.cpu); own.stand_in == kItself) problem = std::move(refusal);
  if (!problem.empty()) are_pinned_ = false;
  own.thread_id = system_thread_id();
  return problem;
}

void LaneThreads::leave(int lane) {
  const std::lock_guard lock(mutex_);
  lanes_[lane].thread_id = 0;
}

bool LaneThreads::signal(int lane, int number) {
  const std::lock_guard lock(mutex_);
  return thread_id(lane) != 0 && syscall(SYS_tgkill, getpid(), thread_id(lane), number) == 0;
}

bool LaneThreads::swap_cpus(int one, int other) {
  const std::lock_guard lock(mutex_);
  Lane& a = lanes_[one];
  Lane& b = lanes_[other];
  if (a.thread_id == 0 || b.thread_id == 0 || a.cpu == b.cpu || !are_pinned_) return false;
  ++swaps_begun_;
  a.cpu = b.cpu.exchange(a.cpu);
  std::swap(a.stand_in, b.stand_in);
  for (const Lane* lane : {&a, &b}) {
    if (!move_thread(lane->thread_id,
                     lane->stand_in == kItself ? lane->cpu.load() : lane->stand_in))
      are_pinned_ = false;
  }
  ++swaps_ended_;
  return are_pinned_;
}

}  // namespace fenceline::runtime
