#include "reporting/results/combine.h"

#include <algorithm>
#include <map>

namespace fenceline {
namespace {

void add_costs(Costs& sum, Costs more) {
  const auto has = [](const Costs& costs, const Strings& runs) {
    return std::ranges::count_if(runs,
                                 [&](const std::string& run) { return contains(costs.runs, run); });
  };
  // Samples do not say which run they are from, so of two that overlap the fuller one stays.
  if (sum.rows.empty() || has(sum, more.runs) > 0) {
    if (more.runs.size() > sum.runs.size()) sum = std::move(more);
    return;
  }
  sum.runs.insert(sum.runs.end(), more.runs.begin(), more.runs.end());
  for (Cost& cost : more.rows) {
    const auto known = std::ranges::find_if(sum.rows, [&](const Cost& each) {
      return each.name == cost.name && each.table == cost.table &&
             each.instructions == cost.instructions;
    });
    if (known == sum.rows.end()) {
      sum.rows.push_back(std::move(cost));
      continue;
    }
    const double cycles_a_nanosecond = cost.median() > 0 ? cost.cycles / cost.median() : 0;
    known->samples.insert(known->samples.end(), cost.samples.begin(), cost.samples.end());
    known->cycles = known->median() * cycles_a_nanosecond;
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
    if (!results.costs.rows.empty()) add_costs(merged[kind].costs, std::move(results.costs));
  }
  return merged;
}

}  // namespace fenceline
