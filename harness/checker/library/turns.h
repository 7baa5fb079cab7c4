// Makes a scenario's racing calls on one thread, in any order that keeps each thread's own.
#pragma once

#include <algorithm>
#include <array>

#include "ir/scenario.h"

namespace fenceline::library {

// `choose(n)` gives each number below n in some execution. `make(call, index, place)` is given the
// call's index among the racing ones, and its mark; if that is kNotMade, it is only to record it.
void take_turns(const ScenarioRun& run, const auto& choose, const auto& make) {
  constexpr size_t kMostScenarioThreads = 8;
  const std::vector<Invocations>& threads = run.scenario.threads;
  std::array<size_t, kMostScenarioThreads> done{};
  std::array<size_t, kMostScenarioThreads> firsts{};
  for (size_t t = 1; t < threads.size(); ++t) firsts.at(t) = firsts[t - 1] + threads[t - 1].size();
  // A call is left out as soon as it is its thread's next, so that no order is tried twice.
  const auto skip_some = [&](size_t t) {
    while (done[t] < threads[t].size() &&
           std::ranges::count(run.may_fail, threads[t][done[t]].operation) > 0 && choose(2) == 1)
      ++done[t];
  };
  for (size_t t = 0; t < threads.size(); ++t) skip_some(t);
  for (int place = 1;; ++place) {
    std::array<size_t, kMostScenarioThreads> ready{};
    int count = 0;
    for (size_t t = 0; t < threads.size(); ++t) {
      if (done[t] < threads[t].size()) ready[count++] = t;
    }
    if (count == 0) return;
    if (run.mode == ScenarioRun::Mode::kInTurnWithStops && choose(2) == 1) break;
    const size_t t = ready[count == 1 ? 0 : choose(count)];
    make(threads[t][done[t]], firsts[t] + done[t], place);
    ++done[t];
    skip_some(t);
  }
  for (size_t t = 0; t < threads.size(); ++t) {
    for (size_t i = done[t]; i < threads[t].size(); ++i)
      make(threads[t][i], firsts[t] + i, ScenarioRun::kNotMade);
  }
}

}  // namespace fenceline::library
