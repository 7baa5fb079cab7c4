// The scheduler's end of a worker process. runtime/engine/serve.h has their messages.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/process.h"
#include "ir/turn.h"

namespace fenceline::runtime {

// Starts a process that serves one test.
using Launch = std::function<std::unique_ptr<Process>()>;

// Whatever happens to the process, this ends with what it last reported.
class Worker {
 public:
  // What has come since the last call of listen().
  struct News {
    std::optional<TurnReport> turn_ended;  // it then waits for give()
    bool has_checkpoint = false;
    bool has_ended = false;
  };

  Worker(const Launch& launch, const Plan& plan, const Request& request);

  News listen();
  void give(const Turn& turn);
  // Keeping what it has counted.
  void stop();

  Process& process() { return *process_; }
  [[nodiscard]] const Tally& progress() const { return progress_; }
  [[nodiscard]] const Report& report() const { return report_; }

 private:
  void take_line(std::string_view line, News& news);
  void note_death();

  std::unique_ptr<Process> process_;
  Tally progress_;
  Report report_;
  double heard_;
  bool is_waiting_ = false;
};

}  // namespace fenceline::runtime
