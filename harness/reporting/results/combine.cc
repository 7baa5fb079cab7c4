#include "reporting/results/combine.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace fenceline {
namespace {

void add_cost(Cost& sum, const Cost& more) {
  const double cycles_a_nanosecond = more.median() > 0 ? more.cycles / more.median() : 0;
  const double weight = static_cast<double>(more.samples.size()) /
                        static_cast<double>(sum.samples.size() + more.samples.size());
  const auto mean = [&](double one, double other) {
    return one > 0 && other > 0 ? std::lerp(one, other, weight) : 0;
  };
  sum.samples.insert(sum.samples.end(), more.samples.begin(), more.samples.end());
  sum.cycles = sum.median() * cycles_a_nanosecond;
  sum.slices += more.slices;
  sum.slices_left_out += more.slices_left_out;
  sum.had_shared_core = sum.had_shared_core || more.had_shared_core;
  sum.drift = std::max(sum.drift, more.drift);
  sum.reference = mean(sum.reference, more.reference);
  sum.fairness = mean(sum.fairness, more.fairness);
  // A run finds its modes in slices, which are not stored.
  if (sum.modes.empty()) sum.modes = more.modes;
  if (std::vector<Mode> modes = modes_of(sum.samples); !modes.empty()) sum.modes = std::move(modes);
}

void add_costs(Costs& sum, Costs more) {
  const auto has = [](const Costs& costs, const Strings& runs) {
    return std::ranges::count_if(runs,
                                 [&](const std::string& run) { return contains(costs.runs, run); });
  };
  // Samples do not say which run they are from, so of two that overlap the fuller one stays.
  if (sum.empty() || has(sum, more.runs) > 0) {
    if (more.runs.size() > sum.runs.size()) sum = std::move(more);
    return;
  }
  sum.runs.insert(sum.runs.end(), more.runs.begin(), more.runs.end());
  const auto key_of = [](const Cost& cost) {
    return join({cost.title(), cost.table, cost.instructions, cost.code}, "\n");
  };
  std::map<std::string, size_t> places;
  for (size_t i = 0; i < sum.rows.size(); ++i) places.emplace(key_of(sum.rows[i]), i);
  for (Cost& cost : more.rows) {
    std::erase(sum.refused, cost.title());
    if (const auto known = places.find(key_of(cost)); known != places.end()) {
      add_cost(sum.rows[known->second], cost);
    } else {
      sum.rows.push_back(std::move(cost));
    }
  }
  for (const std::string& title : more.refused) {
    if (!contains(sum.refused, title) && std::ranges::count(sum.rows, title, &Cost::title) == 0)
      sum.refused.push_back(title);
  }
  for (const std::string& warning : more.warnings) {
    if (!contains(sum.warnings, warning)) sum.warnings.push_back(warning);
  }
}

// A test that never ran has no code, and is known by its file and what went wrong.
std::string identity_of(const TestResult& result) {
  return join({result.name, result.mapping, result.arch, result.venue(),
               result.code.empty() ? result.file + result.message.text() : result.code},
              "\n");
}

}  // namespace

void add_run(TestResult& result, runtime::Run run) {
  add_run(result.runs, std::move(run));
  result.report = sum_of(result.runs);
  result.seed = result.runs[0].seed;
  if (result.report.failure.empty()) return;
  result.status = Status::kError;
  result.message = {result.report.failure};
}

std::vector<Results> merge_results(std::vector<Results> all) {
  std::vector<Results> merged;
  std::map<std::pair<size_t, std::string>, size_t> places;
  for (Results& results : all) {
    const size_t kind =
        std::ranges::find_if(merged,
                             [&](const Results& each) {
                               return difference_in_kind(each.machine, results.machine).empty();
                             }) -
        merged.begin();
    if (kind == merged.size()) merged.push_back({results.machine, {}});
    std::vector<TestResult>& tests = merged[kind].tests;
    for (TestResult& result : results.tests) {
      const auto [place, is_new] = places.try_emplace({kind, identity_of(result)}, tests.size());
      if (is_new || tests[place->second].runs.empty()) {
        (is_new ? tests.emplace_back() : tests[place->second]) = std::move(result);
        continue;
      }
      for (runtime::Run& run : result.runs) add_run(tests[place->second], std::move(run));
    }
    if (!results.costs.empty()) add_costs(merged[kind].costs, std::move(results.costs));
  }
  return merged;
}

}  // namespace fenceline
