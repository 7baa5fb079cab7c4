// The threads of one measurement.
#pragma once

#include <atomic>
#include <optional>
#include <thread>
#include <vector>

#include "runtime/engine/arena.h"
#include "runtime/engine/meeting.h"
#include "runtime/timing/instances.h"
#include "runtime/timing/presence.h"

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

  struct Slice {
    double seconds = 0;         // for one pass of one thread, without making or destroying states
    bool is_disturbed = false;  // a thread lost its CPU, or they did not start together
  };

  // Has every timed thread make that many passes. Copies of one thread race instead, and all stop
  // once the first has made them.
  Slice run(long passes);
  // Of copies: the passes that each made in the last slice.
  [[nodiscard]] std::vector<double> progress() const;
  // For a line to go from one thread's CPU to the others', as they started; zero if there is one.
  [[nodiscard]] double link_seconds() const { return link_seconds_; }

  // Empty if every thread was pinned.
  [[nodiscard]] std::string pinning_problem() const;
  [[nodiscard]] bool is_on_its_node() const { return is_on_its_node_; }

 private:
  struct alignas(kPadding) Member {
    ThreadFunction function;
    std::vector<char*> areas{};
    std::string pinning_problem{};
    std::optional<Presence> presence{};
    // Of its last passes.
    long passes = 0;
    double start = 0, seconds = 0;
    bool has_lost_cpu = false;

    void run(long count, long step = 0) const {
      function(areas.data(), step, count, 0, nullptr, nullptr);
    }
  };

  void time(Member& member);
  void measure_link(int index);
  void help(int index, int cpu);
  Slice run_at_once(long passes);
  void call(Part part, long states);

  Arena arena_;
  const ThreadFunction* parts_;  // null unless the state is an object
  FailFunction fail_;
  int timed_;
  bool is_race_;
  bool is_on_its_node_;
  double link_seconds_ = 0;
  long fresh_states_ = 0;  // that are made at a time; none if one lasts
  long step_ = 0;          // from each of those to the next
  std::vector<Member> members_;
  Meeting everyone_, timed_members_;
  long passes_ = 0;  // written before a meeting and read after it; zero dismisses
  alignas(kPadding) std::atomic<bool> has_winner_{false};
  alignas(kPadding) std::atomic<bool> is_over_{false};
  std::vector<std::thread> helpers_;
};

}  // namespace fenceline::runtime
