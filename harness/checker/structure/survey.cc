#include "checker/structure/survey.h"

#include <mutex>

#include "base/parallel.h"
#include "checker/structure/locks.h"
#include "checker/structure/scenarios.h"

namespace fenceline::structure {
namespace {

int most_calls_in(const std::vector<Structure::Size>& sizes) {
  int most = 0;
  for (const Structure::Size& size : sizes) most = std::max(most, size.threads * size.calls);
  return most;
}

void add_up(const std::vector<Examined>& all, Surveyed& surveyed) {
  for (const Examined& each : all) {
    ++(each.verdict == Examined::Verdict::kLeftOut ? surveyed.coverage.left_out
                                                   : surveyed.coverage.scenarios);
    surveyed.coverage.executions += each.explored.executions;
    surveyed.uses.insert(each.explored.uses.begin(), each.explored.uses.end());
    if (!each.explored.details) continue;
    const ExplorationCounts& counts = each.explored.details->counts;
    surveyed.counts.has_mixed_sizes |= counts.has_mixed_sizes;
    surveyed.counts.reads_clock |= counts.reads_clock;
    surveyed.counts.always_notifies |= counts.always_notifies;
    surveyed.is_optimised = each.explored.details->is_optimised;
  }
}

}  // namespace

Survey::Survey(const Test& test, const MakeBackend& make_backend, const model::Effort& effort)
    : test_(test), backend_(make_backend(test)) {
  const model::Effort probing{effort.seconds, 1, effort.unroll};
  std::optional<Prober> prober(std::in_place, *structure(), *backend_, probing);
  if (std::optional<NativeCode> paired = with_locks_paired(*test.native(), *prober)) {
    has_paired_locks_ = true;
    test_.kind = std::make_shared<NativeCode>(std::move(*paired));
    backend_ = make_backend(test_);
    prober.emplace(*structure(), *backend_, probing);
  }
  habits_ = habits_of(*prober);
}

std::vector<Examined> Survey::for_each_scenario(size_t count, const model::Effort& effort,
                                                const Step& step) {
  std::vector<Examined> all(count);
  std::atomic<size_t> next = 0;
  std::mutex mutex;
  std::atomic<size_t> end = count;
  model::Effort alone = effort;
  alone.threads = 1;
  const size_t threads = std::min(effort.threads, count / 2 + 1);
  std::vector<std::unique_ptr<Backend>> backends;
  while (backends.size() < threads) backends.push_back(backend_->clone());
  parallel_for(threads, threads, [&](size_t thread) {
    const std::unique_ptr<Backend> backend = std::move(backends[thread]);
    Examiner examiner(structure(), habits_, *backend, alone);
    for (size_t index = next++; index < end; index = next++) {
      Examined& examined = all[index];
      try {
        alone.require_time();
        examined = step(examiner, index);
      } catch (const Unknown& unknown) {
        examined.verdict = Examined::Verdict::kUnknown;
        examined.explored.gap = unknown;
      }
      examined.explored.histories = {};
      const std::lock_guard lock(mutex);
      // Some other scenario may still show a finding, unless the time is up.
      const bool is_last = examined.verdict == Examined::Verdict::kWrong ||
                           (examined.explored.gap && alone.seconds_spent() >= alone.seconds);
      if (is_last) end = std::min<size_t>(end, index + 1);
    }
  });
  all.resize(end);
  return all;
}

Surveyed Survey::run(const model::Effort& effort, double seconds_for_more,
                     const Objection& objects) {
  constexpr double kLeastGrowth = 3;
  Surveyed surveyed;
  ScenarioCoverage& coverage = surveyed.coverage;
  coverage.sizes = sizes_of(*structure());
  coverage.starts = habits_.starts;
  double last_seconds = 0;
  double growth = kLeastGrowth;
  for (int calls = 2; calls <= most_calls_in(coverage.sizes); ++calls) {
    const bool is_required = structure()->size || calls <= kRequiredCalls;
    model::Effort own = effort;
    if (!is_required) own.seconds = seconds_for_more;
    if (!is_required && effort.seconds_spent() + growth * last_seconds > seconds_for_more) break;
    const double start = effort.seconds_spent();
    std::vector<Scenario> scenarios;
    try {
      scenarios = scenarios_with(calls, coverage.sizes, *structure(), habits_);
    } catch (const Unknown& unknown) {
      if (is_required) surveyed.gap = unknown;
      break;
    }
    auto& specified = specified_[calls];
    specified.resize(scenarios.size());
    std::vector<Examined> all =
        for_each_scenario(scenarios.size(), own, [&](Examiner& examiner, size_t index) {
          if (show_progress)
            show_progress(calls,
                          static_cast<double>(index) / static_cast<double>(scenarios.size()));
          if (!specified[index]) {
            Examined first = examiner.specify(scenarios[index]);
            if (first.verdict > Examined::Verdict::kLeftOut) return first;
            specified[index] = first.specification;
          }
          if (*specified[index] == nullptr) return Examined{Examined::Verdict::kLeftOut};
          Examined examined = examiner.judge(*specified[index]);
          if (objects && objects(examined.explored)) examined.verdict = Examined::Verdict::kWrong;
          return examined;
        });
    if (!all.empty() && all.back().verdict == Examined::Verdict::kWrong) {
      surveyed.wrong = std::move(all.back());
      surveyed.gap.reset();
      break;
    }
    const auto unknown = std::ranges::find(all, Examined::Verdict::kUnknown, &Examined::verdict);
    if (unknown != all.end() && is_required && !surveyed.gap) surveyed.gap = unknown->explored.gap;
    if (unknown != all.end() && (!is_required || all.size() < scenarios.size())) break;
    if (surveyed.gap) continue;
    add_up(all, surveyed);
    coverage.most_calls = calls;
    const double seconds = effort.seconds_spent() - start;
    growth = last_seconds > 0 ? std::max(kLeastGrowth, seconds / last_seconds) : kLeastGrowth;
    last_seconds = seconds;
  }
  coverage.is_all = coverage.most_calls == most_calls_in(coverage.sizes);
  if (!surveyed.wrong && !surveyed.gap && coverage.scenarios == 0)
    surveyed.gap = {Unknown::Reason::kNoScenario};
  return surveyed;
}

std::vector<std::shared_ptr<const Specification>> Survey::specifications(
    int threads, const model::Effort& effort) {
  std::vector<Structure::Size> sizes = sizes_of(*structure());
  for (Structure::Size& size : sizes) size.threads = std::min(size.threads, threads);
  std::vector<Scenario> scenarios;
  for (int calls = 2; calls <= (structure()->size ? most_calls_in(sizes) : kRequiredCalls); ++calls)
    std::ranges::move(scenarios_with(calls, sizes, *structure(), habits_),
                      std::back_inserter(scenarios));
  std::vector<std::shared_ptr<const Specification>> found;
  for (const Examined& each : for_each_scenario(
           scenarios.size(), effort,
           [&](Examiner&examiner, size_t index) { return examiner.specify(scenarios[index]); })) {
    if (each.verdict == Examined::Verdict::kWrong) throw Examined(each);
    if (each.verdict == Examined::Verdict::kUnknown) throw Unknown(*each.explored.gap);
    if (each.specification) found.push_back(each.specification);
  }
  if (found.empty()) throw Unknown{Unknown::Reason::kNoScenario};
  return found;
}

}  // namespace fenceline::structure
