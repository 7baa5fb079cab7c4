#include "reporting/figures/coverage_map.h"

#include <algorithm>

#include "runtime/machine_text.h"

namespace fenceline {
namespace {

using PairCounts = std::map<std::pair<int, int>, uint64_t>;

// A CPU is paired with itself if it failed alone.
std::map<std::string, PairCounts> failures_by_host(const std::vector<TestResult>& results) {
  std::map<std::string, PairCounts> by_host;
  for (const TestResult& result : results) {
    for (const runtime::Sighting& sighting : result.report.sightings) {
      const std::set<int> cpus(sighting.cpus.begin(), sighting.cpus.end());
      for (const int a : cpus) {
        for (const int b : cpus) {
          if (a != b || cpus.size() == 1) by_host[sighting.host][{a, b}] += sighting.count;
        }
      }
    }
  }
  return by_host;
}

nlohmann::json map_of(const runtime::Coverage& coverage, const PairCounts& failures) {
  const std::vector<int> cpus = coverage.cpus();
  std::vector<size_t> groups;
  for (const std::vector<int>& group : coverage.groups) groups.push_back(group.size());
  std::vector<std::array<uint64_t, 3>> unmet;   // row, first column, length
  std::vector<std::array<uint64_t, 3>> failed;  // row, column, count
  for (size_t row = 0; row < cpus.size(); ++row) {
    for (size_t column = 0; column < cpus.size(); ++column) {
      if (const auto found = failures.find({cpus[row], cpus[column]}); found != failures.end())
        failed.push_back({row, column, found->second});
      if (row == column || coverage.met.has(cpus[row], cpus[column])) continue;
      if (unmet.empty() || unmet.back()[0] != row || unmet.back()[1] + unmet.back()[2] != column)
        unmet.push_back({row, column, 0});
      ++unmet.back()[2];
    }
  }
  const runtime::CoverageTotals totals = runtime::totals_of({coverage});
  return {{"host", coverage.host}, {"cpus", cpus},      {"groups", groups},     {"unmet", unmet},
          {"failed", failed},      {"met", totals.met}, {"pairs", totals.pairs}};
}

}  // namespace

nlohmann::json coverage_maps(const std::vector<TestResult>& results) {
  runtime::CoverageSum sum;
  for (const TestResult& result : results) sum.add(result.report);
  std::map<std::string, PairCounts> failures = failures_by_host(results);
  std::vector<runtime::Coverage> hosts = sum.hosts();
  std::stable_partition(hosts.begin(), hosts.end(), [&](const runtime::Coverage& each) {
    return failures.contains(each.host);
  });
  nlohmann::json maps = nlohmann::json::array();
  for (const runtime::Coverage& each : hosts) maps.push_back(map_of(each, failures[each.host]));
  return maps;
}

}  // namespace fenceline
