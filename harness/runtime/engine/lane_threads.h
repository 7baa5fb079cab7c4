// The operating system's threads that run one copy of a test, and the CPUs that they are on.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <string>
#include <vector>

namespace fenceline::runtime {

// Another thread may signal or move a lane at any time from enter() to leave().
class LaneThreads {
 public:
  // With more lanes than CPUs, some share.
  LaneThreads(const std::vector<int>& cpus, int lanes);

  // For a synthetic machine: a CPU that does not exist gets one of `real`, and no two lanes get the
  // same one while another is free.
  void lay_over(const std::vector<int>& real);

  // By the lane's own thread, which enter() pins. It returns why that failed, or "".
  std::string enter(int lane);
  void leave(int lane);

  // These return whether they did it.
  bool signal(int lane, int number);
  bool swap_cpus(int one, int other);

  [[nodiscard]] int cpu_of(int lane) const { return lanes_[lane].cpu; }
  // The system's number, or 0 if the lane is not there.
  [[nodiscard]] int thread_id(int lane) const { return lanes_[lane].thread_id; }
  [[nodiscard]] bool are_pinned() const { return are_pinned_; }
  [[nodiscard]] uint64_t swaps_begun() const { return swaps_begun_; }
  [[nodiscard]] uint64_t swaps_ended() const { return swaps_ended_; }

 private:
  static constexpr int kItself = -1;

  struct Lane {
    std::atomic<int> cpu{0};
    std::atomic<int> thread_id{0};
    int stand_in = kItself;  // the real CPU, on a synthetic machine
  };

  std::vector<Lane> lanes_;
  std::mutex mutex_;  // keeps a thread from ending while its number is in use
  std::atomic<bool> are_pinned_{true};
  std::atomic<uint64_t> swaps_begun_{0}, swaps_ended_{0};
};

}  // namespace fenceline::runtime
