// The repetitions of one benchmark on its CPUs, each timed in short slices.
#pragma once

#include <functional>
#include <optional>

#include "ir/cost.h"
#include "runtime/timing/crew.h"
#include "runtime/timing/gauge.h"

namespace fenceline::runtime {

class Series {
 public:
  // Of one repetition: so many operations, or if there are none, that long.
  struct Length {
    double seconds = 0;
    uint64_t operations = 0;
  };

  // What only some programs have.
  struct Instruments {
    Gauge* gauge = nullptr;  // of its first CPU
    FailFunction fail = nullptr;
    std::function<uint64_t()> read_cycles{};  // without it, the cost has none
  };

  Series(const Benchmark& benchmark, const ThreadFunction* functions, Instance instance)
      : benchmark_(&benchmark), functions_(functions), instance_(std::move(instance)) {}

  [[nodiscard]] const Benchmark& benchmark() const { return *benchmark_; }
  [[nodiscard]] const Instance& instance() const { return instance_; }

  // Finds how many passes fill a slice. Code that cannot be repeated shows that here.
  void calibrate(FailFunction fail);
  [[nodiscard]] bool is_calibrated() const { return passes_ > 0; }

  // `around` must call what it is given, which times the slices, once the threads are ready.
  using Around = std::function<void(const std::function<void()>&)>;
  void repeat(Length length, const Instruments& instruments, const Around& around = nullptr);
  void forget() { repetitions_.clear(); }

  // A sample for each repetition that has enough slices left, given its gauge's quiet limit.
  [[nodiscard]] std::vector<double> samples(std::optional<double> limit) const;
  // With fewer than `fewest` such samples, it takes in slices from a shared core. It has at most
  // `most`, and none if every slice was disturbed.
  [[nodiscard]] Cost cost(std::optional<double> limit, size_t fewest, size_t most) const;

  // Why it may not have run where it should have, or "".
  [[nodiscard]] const std::string& problem() const { return problem_; }

 private:
  struct Slice {
    float nanoseconds;  // for one operation
    Reading reading;    // the worse of those before and after it
  };
  struct Repetition {
    std::vector<Slice> slices{};  // but for the disturbed ones
    uint64_t disturbed = 0;
    double cycles_a_nanosecond = 0;
    double link = 0;  // nanoseconds
    double fairness = 0;

    // None if too few are.
    [[nodiscard]] std::vector<Slice> quiet_slices(std::optional<double> limit) const;
  };

  void time_slices(Crew& crew, Length length, const Instruments& instruments,
                   Repetition& repetition);
  void fit_passes(double seconds_for_one);

  const Benchmark* benchmark_;
  const ThreadFunction* functions_;
  Instance instance_;
  long passes_ = 0;  // in a slice
  std::vector<Repetition> repetitions_;
  std::string problem_;
};

}  // namespace fenceline::runtime
