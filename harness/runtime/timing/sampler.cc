#include "runtime/timing/sampler.h"

#include <algorithm>
#include <cmath>
#include <latch>

#include "base/interrupt.h"
#include "base/quantity.h"
#include "runtime/engine/clock.h"
#include "runtime/engine/placement.h"
#include "runtime/result_folder.h"

namespace fenceline::runtime {
namespace {

constexpr double kTightMargin = 0.03;
constexpr double kShortestRepetition = 1e-3;  // seconds

Strings warnings_about(const Host& host, const Costs& costs) {
  constexpr double kNoisyMargin = 0.1;
  Strings found;
  const auto count = [&](const std::string& what, bool (*is_one)(const Cost&)) {
    if (const auto some = std::ranges::count_if(costs.rows, is_one); some > 0)
      found.push_back(group_digits(some) + " of " + counted(costs.rows.size(), "cost") + " " +
                      what);
  };
  if (host.is_virtual)
    found.emplace_back("this is a virtual machine, whose host may share and move its CPUs.");
  if (!host.governor.empty() && host.governor != "performance")
    found.push_back("the clock frequency varies (governor " + host.governor +
                    "); set it to performance.");
  if (host.cpu_quota > 0 && host.cpu_quota < host.cpus)
    found.push_back("a CPU quota of " + format_magnitude(host.cpu_quota) +
                    " stops the threads now and then.");
  count("had an interval wider than 10%.", [](const Cost& cost) {
    return !cost.is_nothing() && cost.estimate().margin() > kNoisyMargin;
  });
  count("shared a core with another thread nearly throughout, and may be too high.",
        [](const Cost& cost) { return cost.had_shared_core; });
  return found;
}

}  // namespace

Sampler::Sampler(std::vector<Cpu> cpus, Surroundings surroundings)
    : cpus_(std::move(cpus)), surroundings_(std::move(surroundings)) {}

Series& Sampler::add(const Benchmark& benchmark, const ThreadFunction* functions, Instance instance,
                     bool has_own_memory) {
  Series& series = all_.emplace_back(benchmark, functions, std::move(instance));
  (benchmark.sweep == Sweep::kPairs && has_own_memory ? pairs_[&benchmark] : alone_)
      .push_back(&series);
  return series;
}

Series::Instruments Sampler::instruments_for(const Series& series) {
  const int cpu = series.instance().cpus[0];
  // The gauge cannot tell the benchmark's own threads from others.
  std::vector<Cpu> own = cpus_;
  std::erase_if(own, [&](const Cpu& each) {
    return std::ranges::count(series.instance().cpus, each.id) == 0;
  });
  return {count_cores(own) == own.size() ? &gauges_[cpu] : nullptr, surroundings_.fail,
          [this, cpu] { return surroundings_.read_cycles(cpu); }};
}

std::optional<double> Sampler::limit_for(const Series& series) const {
  const auto found = limits_.find(series.instance().cpus[0]);
  return found == limits_.end() ? std::nullopt : found->second;
}

void Sampler::calibrate(Series& series, double progress) {
  if (!series.is_calibrated())
    surroundings_.guard(series, progress, [&] { series.calibrate(surroundings_.fail); });
}

void Sampler::repeat(Series& series, uint64_t operations, double progress,
                     const Series::Around& around) {
  calibrate(series, progress);
  Series::Instruments instruments = instruments_for(series);
  instruments.gauge = nullptr;
  surroundings_.guard(series, progress,
                      [&] { series.repeat({.operations = operations}, instruments, around); });
}

void Sampler::repeat(const Batch& batch, Series::Length length, double progress) {
  for (Series* series : batch) calibrate(*series, progress);
  surroundings_.guard(*batch[0], progress, [&] {
    std::latch ready(std::ssize(batch));
    const Series::Around together = [&](const std::function<void()>& work) {
      ready.arrive_and_wait();
      work();
    };
    const Series::Instruments plain{.fail = surroundings_.fail};
    std::vector<std::jthread> others;
    for (size_t i = 1; i < batch.size(); ++i)
      others.emplace_back([&, i] { batch[i]->repeat(length, plain, together); });
    batch[0]->repeat(length, instruments_for(*batch[0]), together);
  });
}

// Times some of them alone and among the others, by turns.
bool Sampler::disturb_each_other(const Batch& batch, Series::Length length) {
  constexpr size_t kWitnesses = 4;
  constexpr int kTries = 5;
  constexpr double kMostRatio = 1.03;
  std::vector<double> ratios;
  for (int i = 0; i < kTries; ++i) {
    repeat(batch, length, 0);
    for (size_t witness = 0; witness < std::min(kWitnesses, batch.size()); ++witness) {
      repeat({batch[witness]}, length, 0);
      const std::vector<double> both = batch[witness]->samples(std::nullopt);
      ratios.push_back(both.size() == 2 && both[1] > 0 ? both[0] / both[1] : HUGE_VAL);
    }
    for (Series* series : batch) series->forget();
  }
  std::ranges::sort(ratios);
  const double usual = ratios[ratios.size() / 2];
  return usual > kMostRatio || usual < 1 / kMostRatio;
}

std::vector<Sampler::Batch> Sampler::batches_of(const Batch& pairs, Series::Length length) {
  std::vector<const Instance*> instances;
  for (const Series* series : pairs) instances.push_back(&series->instance());
  for (size_t at_once = std::max<size_t>(count_cores(cpus_) / 2, 1);; at_once /= 2) {
    std::vector<Batch> batches;
    for (const std::vector<size_t>& set : disjoint_sets(instances, cpus_, at_once)) {
      batches.emplace_back();
      for (const size_t index : set) batches.back().push_back(pairs[index]);
    }
    if (batches[0].size() == 1 || !disturb_each_other(batches[0], length)) return batches;
  }
}

bool Sampler::needs_more(const Series& series, bool until_tight) const {
  const std::vector<double> samples = series.samples(limit_for(series));
  if (samples.size() < wanted_) return true;
  const Estimate estimate = estimate_median(samples);
  return until_tight && estimate.value >= kLeastCost && estimate.margin() > kTightMargin;
}

bool Sampler::lacks_samples() const {
  return std::ranges::any_of(
      all_, [&](const Series& each) { return 2 * each.samples(limit_for(each)).size() < wanted_; });
}

void Sampler::run(const SamplingPlan& plan) {
  constexpr uint64_t kFixedRepetitions = 9;
  constexpr double kFixedSeconds = 0.005;
  // A short run would see none of the drift that the next run will.
  constexpr double kLeastSpanSeconds = 2;
  constexpr double kUsualSeconds = 6;
  // A neighbour on the core may stay for many seconds.
  constexpr double kMostWaitSeconds = 15;
  constexpr double kUsualExtension = 1.8;  // of what the first repetitions took
  const bool is_fixed = plan.repetitions > 0 || plan.operations > 0 || plan.least_seconds > 0;
  wanted_ =
      is_fixed ? (plan.repetitions > 0 ? plan.repetitions : kFixedRepetitions) : kSamplesForDrift;
  most_ = is_fixed ? wanted_ : SIZE_MAX;
  Series::Length length{kShortestRepetition};
  std::vector<Batch> batches;
  for (Series* series : alone_) batches.push_back({series});
  for (const auto& entry : pairs_)
    std::ranges::move(batches_of(entry.second, length), std::back_inserter(batches));
  const auto planned = static_cast<double>(wanted_ * batches.size());
  const double span = plan.seconds > 0 ? plan.seconds / 3 : kLeastSpanSeconds;
  length = {std::max(kShortestRepetition, span / planned), plan.operations};
  if (is_fixed)
    length.seconds =
        plan.operations > 0 ? 0 : (plan.least_seconds > 0 ? plan.least_seconds : kFixedSeconds);

  const double started = now_seconds();
  double first_seconds = 0;
  double done = 0;
  Random random;
  for (size_t round = 0; interrupted() == 0; ++round) {
    if (round == wanted_) first_seconds = now_seconds() - started;
    const double usual =
        std::max(is_fixed ? 0.1 : (lacks_samples() ? kMostWaitSeconds : kUsualSeconds),
                 kUsualExtension * first_seconds);
    const double end =
        round < wanted_ ? HUGE_VAL : started + (plan.seconds > 0 ? plan.seconds : usual);
    std::vector<Batch> due = batches;
    std::erase_if(due, [&](const Batch& batch) {
      return round >= wanted_ && std::ranges::none_of(batch, [&](const Series* each) {
               return needs_more(*each, !is_fixed);
             });
    });
    if (due.empty() || now_seconds() > end) return;
    random.shuffle(due);
    for (const Batch& batch : due) {
      if (now_seconds() > end || interrupted() != 0) break;
      const double first_share = is_fixed ? 1 : 1 / kUsualExtension;
      repeat(batch, length,
             round < wanted_ ? first_share * done++ / planned
                             : (now_seconds() - started) / (end - started));
    }
    for (const auto& [cpu, gauge] : gauges_) limits_[cpu] = gauge.quiet_limit();
  }
}

Costs Sampler::costs(const Host& host) const {
  Costs costs{std::string(cpu::kTimebaseName) + " ticks, at a fixed rate", "", {new_run_id()}, {}};
  costs.version = FENCELINE_VERSION;
  costs.groups = neighbourhoods(cpus_);
  std::set<std::string> problems;
  for (const Series& series : all_) {
    if (!series.is_calibrated()) continue;
    if (costs.compiler.empty()) costs.compiler = series.benchmark().compiler;
    if (!series.problem().empty()) problems.insert(series.problem() + ".");
    Cost cost = series.cost(limit_for(series), most_ == SIZE_MAX ? wanted_ / 3 : wanted_, most_);
    if (2 * cost.samples.size() < wanted_) {
      costs.refused.push_back(cost.title());
    } else {
      costs.rows.push_back(std::move(cost));
    }
  }
  // The cycle counter serves only one thread, so pairs that ran beside it take its rate.
  const auto counted =
      std::ranges::find_if(costs.rows, [](const Cost& each) { return each.cycles > 0; });
  for (Cost& cost : costs.rows) {
    if (cost.cycles == 0 && counted != costs.rows.end())
      cost.cycles = cost.median() * counted->cycles / counted->median();
  }
  costs.warnings = warnings_about(host, costs);
  costs.warnings.insert(costs.warnings.end(), problems.begin(), problems.end());
  return costs;
}

}  // namespace fenceline::runtime
