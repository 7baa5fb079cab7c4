// Repeats benchmarks in rounds, until their intervals are tight or the time is up.
#pragma once

#include <deque>

#include "primitives.h"
#include "runtime/host.h"
#include "runtime/timing/series.h"

namespace fenceline::runtime {

struct SamplingPlan {
  // Any of these three fixes the number of repetitions.
  uint64_t repetitions = 0;
  uint64_t operations = 0;   // in a repetition
  double least_seconds = 0;  // likewise
  double seconds = 0;        // to go on for otherwise; zero for the usual
};

class Sampler {
 public:
  // Calls `work`, which runs that series and perhaps others like it.
  using Guard =
      std::function<void(const Series& series, double progress, const std::function<void()>& work)>;

  struct Surroundings {
    Guard guard = [](const Series&, double, const std::function<void()>& work) { work(); };
    FailFunction fail = nullptr;
    std::function<uint64_t(int cpu)> read_cycles = [](int) {
      return cpu::timebase();
    };  // of the calling thread
  };

  Sampler(std::vector<Cpu> cpus, Surroundings surroundings);

  // The benchmark must outlive this. Pairs of CPUs are timed side by side if it `has_own_memory`.
  Series& add(const Benchmark& benchmark, const ThreadFunction* functions, Instance instance,
              bool has_own_memory);

  // Ends early after an interrupt.
  void run(const SamplingPlan& plan);
  // For a caller that decides on the repetitions itself. The gauge is not used.
  void repeat(Series& series, uint64_t operations, double progress, const Series::Around& around);

  // It takes the cycle counter to be the timebase.
  [[nodiscard]] Costs costs(const Host& host) const;

 private:
  using Batch = std::vector<Series*>;

  [[nodiscard]] Series::Instruments instruments_for(const Series& series);
  [[nodiscard]] std::optional<double> limit_for(const Series& series) const;
  void calibrate(Series& series, double progress);
  void repeat(const Batch& batch, Series::Length length, double progress);
  std::vector<Batch> batches_of(const Batch& pairs, Series::Length length);
  bool disturb_each_other(const Batch& batch, Series::Length length);
  [[nodiscard]] bool needs_more(const Series& series, bool until_tight) const;
  [[nodiscard]] bool lacks_samples() const;

  std::vector<Cpu> cpus_;
  Surroundings surroundings_;
  std::deque<Series> all_;
  Batch alone_;
  std::map<const Benchmark*, Batch> pairs_;
  std::map<int, Gauge> gauges_;
  std::map<int, std::optional<double>> limits_;  // of those, at the end of the last round
  size_t wanted_ = 1;                            // samples for each
  size_t most_ = SIZE_MAX;
};

}  // namespace fenceline::runtime
