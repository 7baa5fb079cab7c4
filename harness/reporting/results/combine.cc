#include "reporting/results/combine.h"

#include <algorithm>
#include <map>

namespace fenceline {
namespace {

void add_tally(runtime::Tally& sum, const runtime::Tally& more) {
  sum.iterations += more.iterations;
  sum.positive += more.positive;
  sum.seconds += more.seconds;
  if (sum.states.empty()) {
    sum.states = more.states;
    return;
  }
  std::map<std::string, runtime::StateCount, decltype(&natural_less)> rows(natural_less);
  for (const runtime::StateCount& row : sum.states) rows[row.state] = row;
  for (const runtime::StateCount& row : more.states) {
    const auto [known, is_new] = rows.try_emplace(row.state, row);
    if (!is_new) known->second.count += row.count;
  }
  sum.states.clear();
  for (auto& [state, row] : rows) sum.states.push_back(std::move(row));
}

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

std::string difference_in_kind(const runtime::Host& was, const runtime::Host& is) {
  const auto facts = [](const runtime::Host& host) {
    return Strings{host.arch, host.cpu, host.microcode, host.kernel,
                   host.is_virtual ? "virtual" : "real"};
  };
  const Strings names = {"architecture", "CPU", "microcode", "kernel", "hardware"};
  for (size_t i = 0; i < names.size(); ++i) {
    if (facts(was)[i] != facts(is)[i])
      return "its " + names[i] + " was " + facts(was)[i] + ", and is " + facts(is)[i];
  }
  return "";
}

void add_report(runtime::Report& sum, const runtime::Report& more) {
  add_tally(sum.tally, more.tally);
  sum.oversubscribed = sum.oversubscribed || more.oversubscribed;
  sum.interrupted = more.interrupted;
  sum.ended_early = more.ended_early;
  if (!more.pinning_problem.empty()) sum.pinning_problem = more.pinning_problem;
  if (more.cpu_quota > 0) sum.cpu_quota = more.cpu_quota;
  if (!more.failure.empty()) {
    sum.failure = more.failure;
    sum.failed_assert = more.failed_assert;
  }
  for (const runtime::PlacementReport& placement : more.placements) {
    const auto known =
        std::ranges::find_if(sum.placements, [&](const runtime::PlacementReport& each) {
          return each.kind == placement.kind && each.core_kind == placement.core_kind;
        });
    if (known == sum.placements.end()) {
      sum.placements.push_back(placement);
      continue;
    }
    // The longer run has had more time to tune.
    if (placement.tally.seconds > known->tally.seconds / 2) known->settings = placement.settings;
    known->copies = std::max(known->copies, placement.copies);
    known->cpus.insert(placement.cpus.begin(), placement.cpus.end());
    add_tally(known->tally, placement.tally);
  }
}

void add_run(TestResult& result, Run run) {
  const auto known =
      std::ranges::find_if(result.runs, [&](const Run& each) { return each.id == run.id; });
  if (known == result.runs.end()) {
    result.runs.push_back(std::move(run));
  } else if (known->report.tally.iterations <= run.report.tally.iterations) {
    *known = std::move(run);
  }
  result.report = {};
  for (const Run& each : result.runs) add_report(result.report, each.report);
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
      for (Run& run : result.runs) add_run(tests[place->second], std::move(run));
    }
    if (!results.costs.rows.empty()) add_costs(merged[kind].costs, std::move(results.costs));
  }
  return merged;
}

}  // namespace fenceline
