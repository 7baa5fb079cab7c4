#include "runtime/machine_text.h"

#include <algorithm>

#include "base/quantity.h"

namespace fenceline::runtime {
namespace {

// "CPU 3", or "CPUs 3, 5 and 1"
std::string cpus_text(const std::vector<int>& cpus) {
  std::string text = cpus.size() == 1 ? "CPU " : "CPUs ";
  for (size_t i = 0; i < cpus.size(); ++i)
    text += (i == 0 ? "" : (i + 1 == cpus.size() ? " and " : ", ")) + std::to_string(cpus[i]);
  return text;
}

}  // namespace

void CoverageSum::add(const Report& report) {
  if (report.tally.iterations == 0) return;
  ++tests_;
  unrecorded_ += report.coverage.empty() ? 1 : 0;
  lacking_roles_ += std::ranges::all_of(report.coverage, &Coverage::has_every_role) ? 0 : 1;
  for (Coverage each : report.coverage) {
    each.roles.clear();
    add_coverage(hosts_, each);
  }
}

std::string CoverageSum::text() const {
  if (tests_ == 0) return "";
  if (hosts_.empty()) return "Which CPUs were covered was not recorded.";
  const CoverageTotals totals = totals_of(hosts_);
  const bool is_synthetic = std::ranges::any_of(hosts_, &Coverage::is_synthetic);
  std::string text = std::string("Covered ") + (totals.met < totals.pairs ? "only " : "") +
                     group_digits(totals.met) + " of " + counted(totals.pairs, "pair") + " of " +
                     (is_synthetic ? "synthetic CPUs" : "CPUs");
  if (totals.pairs == 0) text = "Covered one CPU, and so no pair";
  if (totals.nodes > hosts_.size())
    text +=
        " and " + group_digits(totals.nodes_used) + " of " + counted(totals.nodes, "memory node");
  if (hosts_.size() > 1) text += ", on " + counted(hosts_.size(), "host");
  if (lacking_roles_ > 0) {
    text += tests_ == 1
                ? "; not every CPU ran every thread"
                : "; in " + counted(lacking_roles_, "test") + " not every CPU ran every thread";
  }
  if (unrecorded_ > 0) text += "; " + counted(unrecorded_, "test") + " did not record it";
  return text + ".";
}

std::string sighting_text(const Sighting& sighting) {
  return counted(sighting.count, "time") + " on " +
         (sighting.cpus.empty() ? "unlisted CPUs" : cpus_text(sighting.cpus)) +
         (sighting.host.empty() ? "" : " of " + sighting.host) +
         (sighting.node == kAnyNode ? "" : ", memory node " + std::to_string(sighting.node)) +
         (sighting.was_migrating ? ", migrating" : "");
}

std::string suspect_text(const Attribution& attribution) {
  using enum Attribution::Follows;
  if (attribution.follows == kPair) return "one pair, " + cpus_text(attribution.cpus);
  if (attribution.follows == kCore) return "one core, " + cpus_text(attribution.cpus);
  if (attribution.follows == kDistance) return "one kind of distance, " + attribution.distance;
  return "no one core, pair or kind of distance";
}

std::string attribution_text(const Attribution& attribution) {
  using enum Attribution::Follows;
  const std::string failed = group_digits(attribution.failed_probes) + " of " +
                             counted(attribution.probes, "probe") + " failed";
  if (attribution.follows == kTooFewCpus)
    return "There were too few CPUs on " + attribution.host + " to tell whether it follows some.";
  const std::string start = "On " + attribution.host + " it ";
  if (attribution.follows == kTooRare)
    return start + "was too rare to tell what it follows: " + failed +
           ". A longer run presses for longer.";
  if (attribution.follows == kNone) return start + "follows " + suspect_text(attribution) + ".";
  return start + "follows " + suspect_text(attribution) + ": " + failed + " there, and none of " +
         group_digits(attribution.other_probes) + " elsewhere.";
}

std::string stress_text(const std::map<Stress, uint64_t>& stress) {
  Strings parts;
  for (const auto& [kind, count] : stress)
    parts.push_back(std::string(name_of(kind)) + " " + counted(count, "time"));
  return parts.empty() ? "" : "Under stress: " + join(parts, ", ") + ".";
}

}  // namespace fenceline::runtime
