#include "commands/campaign/schedule.h"

#include <algorithm>
#include <map>

namespace fenceline {

std::vector<std::vector<runtime::Cpu>> partition_cpus(const std::vector<runtime::Cpu>& cpus,
                                                      size_t jobs, size_t threads) {
  constexpr size_t kCoresForEach = 16;
  std::map<int, size_t> numbers;
  for (const runtime::Cpu& cpu : cpus) numbers.emplace(cpu.core, numbers.size());
  const size_t cores = numbers.size();
  jobs = std::max<size_t>(1, std::min(jobs > 0 ? jobs : cores / kCoresForEach, cores / threads));
  // Pairs, unless that would leave some set short.
  const size_t together = cores % (2 * jobs) == 0 ? 2 : 1;
  std::vector<std::vector<runtime::Cpu>> sets(jobs);
  for (const runtime::Cpu& cpu : cpus) sets[numbers[cpu.core] / together % jobs].push_back(cpu);
  return sets;
}

bool take_off(runtime::Request& request, const runtime::Tally& done) {
  constexpr double kLeastSeconds = 1e-3;
  if (done.iterations == 0) return true;
  if (request.iterations > 0) {
    if (done.iterations >= request.iterations) return false;
    request.iterations -= done.iterations;
  }
  if (request.seconds == 0) return true;
  request.seconds -= done.seconds;
  return request.seconds >= kLeastSeconds;
}

bool has_reached(runtime::Until goal, const TestResult& result) {
  if (goal == runtime::Until::kComplete)
    return result.model_note.empty() && !result.allowed.empty() && result.unseen().empty();
  const uint64_t positive = result.report.tally.positive;
  return goal == runtime::Until::kSeen && result.quantifier != Quantifier::kNone &&
         (result.quantifier == Quantifier::kForall ? positive < result.counted() : positive > 0);
}

Round next_round(const std::vector<const TestResult*>& results, double seconds_left,
                 runtime::Until goal) {
  // A shorter run would be mostly tuning.
  constexpr double kWorthwhileSeconds = 0.5;
  constexpr double kLeastSeconds = 0.02;
  std::vector<size_t> runnable;
  Round round;
  for (size_t i = 0; i < results.size(); ++i) {
    if (results[i]->status != Status::kOk || has_reached(goal, *results[i])) continue;
    runnable.push_back(i);
    if (!results[i]->unseen().empty() || !results[i]->model_note.empty()) round.tests.push_back(i);
  }
  if (round.tests.empty()) round.tests = runnable;
  if (round.tests.empty() || seconds_left < kLeastSeconds) return {};
  // Those that have had least go first, so that a campaign that is cut short stays fair.
  std::stable_sort(round.tests.begin(), round.tests.end(), [&](size_t a, size_t b) {
    return results[a]->report.tally.seconds < results[b]->report.tally.seconds;
  });
  round.tests.resize(
      std::min(round.tests.size(), static_cast<size_t>(seconds_left / kLeastSeconds)));
  round.seconds = seconds_left / static_cast<double>(round.tests.size());
  if (round.seconds > 2 * kWorthwhileSeconds) round.seconds /= 2;
  return round;
}

}  // namespace fenceline
