#include "ir/report.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

namespace fenceline::runtime {
namespace {

void add_tally(Tally& sum, const Tally& more) {
  sum.iterations += more.iterations;
  sum.positive += more.positive;
  sum.seconds += more.seconds;
  if (sum.states.empty()) {
    sum.states = more.states;
    return;
  }
  std::map<std::string, StateCount, decltype(&natural_less)> rows(natural_less);
  for (const StateCount& row : sum.states) rows[row.state] = row;
  for (const StateCount& row : more.states) {
    const auto [known, is_new] = rows.try_emplace(row.state, row);
    if (!is_new) known->second.count += row.count;
  }
  sum.states.clear();
  for (auto& [state, row] : rows) sum.states.push_back(std::move(row));
}

void add_placement(std::vector<PlacementReport>& sum, const PlacementReport& more) {
  const auto known = std::ranges::find_if(sum, [&](const PlacementReport& each) {
    return each.kind == more.kind && each.core_kind == more.core_kind;
  });
  if (known == sum.end()) return sum.push_back(more);
  // The longer run has had more time to tune.
  if (more.tally.seconds > known->tally.seconds / 2) known->settings = more.settings;
  known->copies = std::max(known->copies, more.copies);
  known->cpus.insert(more.cpus.begin(), more.cpus.end());
  add_tally(known->tally, more.tally);
}

void add_sightings(std::vector<Sighting>& sum, const std::vector<Sighting>& more) {
  const auto key = [](const Sighting& each) {
    return std::tuple(each.host, each.state, each.cpus);
  };
  std::map<decltype(key(Sighting{})), size_t> places;
  for (size_t i = 0; i < sum.size(); ++i) places[key(sum[i])] = i;
  for (const Sighting& each : more) {
    const auto [place, is_new] = places.try_emplace(key(each), sum.size());
    if (is_new) {
      sum.push_back(each);
    } else {
      sum[place->second].count += each.count;
      sum[place->second].was_migrating |= each.was_migrating;
    }
  }
  std::stable_sort(sum.begin(), sum.end(), [](const Sighting& a, const Sighting& b) {
    return std::pair(!a.cpus.empty(), a.count) > std::pair(!b.cpus.empty(), b.count);
  });
}

// A later one has had the earlier sightings to go on.
void add_attribution(std::vector<Attribution>& sum, const Attribution& more) {
  const auto known = std::ranges::find(sum, more.host, &Attribution::host);
  if (known == sum.end()) return sum.push_back(more);
  if (more.is_known() || !known->is_known()) *known = more;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array kNames = {"unknown", "sc", "weak", "forbidden"};
  return kNames.at(static_cast<size_t>(verdict));
}

bool is_ruled_out(const StateCount& row, Quantifier quantifier) {
  return row.verdict == Verdict::kForbidden || row.fails_assert ||
         quantifier == (row.positive ? Quantifier::kForbidden : Quantifier::kForall);
}

std::string_view name_of(Attribution::Follows follows) {
  constexpr std::array kNames = {"pair", "core", "distance", "none", "too-few-cpus", "too-rare"};
  return kNames.at(static_cast<size_t>(follows));
}

void complete_sightings(Report& report, Quantifier finding) {
  std::map<std::string, uint64_t> placed;
  for (const Sighting& each : report.sightings) placed[each.state] += each.count;
  std::vector<Sighting> rest;
  for (const StateCount& row : report.tally.states) {
    if (is_ruled_out(row, finding) && row.count > placed[row.state])
      rest.push_back({.state = row.state, .count = row.count - placed[row.state]});
  }
  if (report.failed_assert && placed[""] == 0) rest.push_back({.state = "", .count = 1});
  add_sightings(report.sightings, rest);
}

// Time for ten at the rate that they came, which misses once in 22,000 runs.
long seconds_to_reproduce(const Report& report) {
  constexpr double kLeastSeconds = 2;
  constexpr double kMostSeconds = 1e6;
  double seen = 0;
  for (const Sighting& each : report.sightings) seen += static_cast<double>(each.count);
  return std::lround(
      std::clamp(10 * report.tally.seconds / std::max(seen, 1.0), kLeastSeconds, kMostSeconds));
}

void add_report(Report& sum, const Report& more) {
  add_tally(sum.tally, more.tally);
  sum.overlapped += more.overlapped;
  sum.can_tell_overlap = sum.can_tell_overlap || more.can_tell_overlap;
  sum.oversubscribed = sum.oversubscribed || more.oversubscribed;
  sum.interrupted = more.interrupted;
  sum.ended_early = more.ended_early;
  if (!more.pinning_problem.empty()) sum.pinning_problem = more.pinning_problem;
  if (more.cpu_quota > 0) sum.cpu_quota = more.cpu_quota;
  if (!more.failure.empty()) {
    sum.failure = more.failure;
    sum.failed_assert = more.failed_assert;
  }
  if (more.cpus_at_once > 0) sum.cpus_at_once = more.cpus_at_once;
  for (const PlacementReport& each : more.placements) add_placement(sum.placements, each);
  for (const auto& [stress, count] : more.stress) sum.stress[stress] += count;
  for (const Coverage& each : more.coverage) add_coverage(sum.coverage, each);
  add_sightings(sum.sightings, more.sightings);
  for (const Attribution& each : more.attributions) add_attribution(sum.attributions, each);
}

void Run::label_report() {
  for (Coverage& each : report.coverage) each.host = host;
  for (Sighting& each : report.sightings) each.host = host;
  for (Attribution& each : report.attributions) each.host = host;
}

void add_run(std::vector<Run>& runs, Run run) {
  const auto known = std::ranges::find(runs, run.id, &Run::id);
  if (known == runs.end()) {
    runs.push_back(std::move(run));
  } else if (known->report.tally.iterations <= run.report.tally.iterations) {
    *known = std::move(run);
  }
}

Report sum_of(const std::vector<Run>& runs) {
  Report sum;
  for (const Run& each : runs) add_report(sum, each.report);
  return sum;
}

}  // namespace fenceline::runtime
