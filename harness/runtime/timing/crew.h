// The threads of one measurement.
#pragma once

#include <atomic>
#include <thread>
#include <vector>

#include "runtime/engine/arena.h"
#include "runtime/engine/meeting.h"
#include "runtime/timing/instances.h"

namespace fenceline::runtime {

// The calling thread is the first. It is pinned, and the others are pinned and waiting, or if they
// are in the background already running, by the time the constructor returns.
class Crew {
 public:
  Crew(const Benchmark& benchmark, const Instance& instance, const ThreadFunction* functions,
       FailFunction fail = nullptr);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  // Has every timed thread make that many passes, and gives the seconds that they took. Making and
  // destroying states is left out of those.
  double run(long passes);

  // Empty if every thread was pinned.
  [[nodiscard]] std::string pinning_problem() const;

 private:
  struct alignas(kPadding) Member {
    ThreadFunction function;
    std::vector<char*> areas{};
    std::string pinning_problem{};
    double seconds = 0;  // of its last passes

    void run(long passes, long step = 0) const {
      function(areas.data(), step, passes, 0, nullptr, nullptr);
    }
    void time(long passes, long step);
  };

  void help(int index, int cpu);
  double run_at_once(long passes);
  void call(Part part, long states);

  Arena arena_;
  const ThreadFunction* parts_;  // null unless the state is an object
  FailFunction fail_;
  int timed_;
  long fresh_states_ = 0;  // that are made at a time; none if one lasts
  long step_ = 0;          // from each of those to the next
  std::vector<Member> members_;
  Meeting everyone_, timed_members_;
  long passes_ = 0;  // written before a meeting and read after it; zero dismisses
  alignas(kPadding) std::atomic<bool> is_over_{false};
  std::vector<std::thread> helpers_;
};

}  // namespace fenceline::runtime
