// Whether a thread has had its CPU all the time.
#pragma once

#include <ctime>

namespace fenceline::runtime {

class Presence {
 public:
  // Of the calling thread. Any one thread may then ask.
  Presence();

  // Since the last call. A thread that only slept, as on a mutex, has lost nothing.
  bool has_lost_cpu();

 private:
  struct Switches {
    long voluntary = 0, forced = 0;
  };

  [[nodiscard]] Switches switches() const;
  void mark();

  clockid_t clock_{};
  int thread_id_;
  double wall_ = 0, running_ = 0;
  Switches switches_;
};

}  // namespace fenceline::runtime
