// Runs tests side by side, each in a worker, and deals the machine's CPUs among them afresh in
// every round. It has one thread, so that an exported program can fork its workers.
#pragma once

#include <list>

#include "runtime/schedule/itinerary.h"
#include "runtime/schedule/worker.h"

namespace fenceline::runtime {

struct Job {
  Launch launch;
  const Plan* plan = nullptr;
  Request request;
  std::shared_ptr<Itinerary> itinerary;
  std::function<void(const Tally&)> progress = [](const Tally&) {};
  // With all that it has counted: about every two seconds, and at its end.
  std::function<void(Report)> checkpoint = [](const Report&) {};
  std::function<void(Report)> ended;
};

class Scheduler {
 public:
  // Gives the next job, or nothing if there is none for now.
  using Source = std::function<std::optional<Job>()>;

  explicit Scheduler(const Request& request);

  Machine& machine() { return machine_; }

  // Keeps up to `jobs` running, until there are no more or the process is interrupted.
  void run(size_t jobs, const Source& source);

 private:
  struct Running {
    Job job;
    Worker worker;
    bool is_waiting = false;  // for a turn
    std::vector<int> cpus{};  // of the turn that it is in
    double due = 0;           // when that should have ended
  };

  bool attend(Running& running);
  void deal();
  void look_at_capacity();
  [[nodiscard]] Report completed(Report report) const;

  Machine machine_;
  const bool is_synthetic_;
  std::list<Running> running_;
  double capacity_measured_ = 0;
};

// One test, on the whole of the request's machine. It favours the CPUs and settings of `suspects`.
Report run_alone(const Launch& launch, const Plan& plan, Request request,
                 const std::vector<Sighting>& suspects = {});

}  // namespace fenceline::runtime
