#include "ir/report.h"

#include <array>

#include "base/json.h"
#include "base/quantity.h"

namespace fenceline::runtime {
namespace {

std::string tally_members(const Tally& tally) {
  Strings rows;
  for (const StateCount& row : tally.states) {
    rows.push_back("{" + json_member("state", json_string(row.state)) + ", " +
                   json_member("count", std::to_string(row.count)) + ", " +
                   json_member("positive", json_bool(row.positive)) + ", " +
                   json_member("verdict", json_string(name_of(row.verdict))) +
                   (row.fails_assert ? ", " + json_member("fails_assert", "true") : "") + "}");
  }
  return join({json_member("iterations", std::to_string(tally.iterations)),
               json_member("seconds", std::to_string(tally.seconds)),
               json_member("positive", std::to_string(tally.positive)),
               json_member("states", "[" + join(rows, ", ") + "]")},
              ", ");
}

std::string placement_object(const PlacementReport& placement) {
  Strings settings;
  for (const Setting& each : placement.settings) {
    settings.push_back(json_member(each.name, json_string(each.value)));
  }
  const std::string cpus = format_cpu_list({placement.cpus.begin(), placement.cpus.end()});
  const std::string& core_kind = placement.core_kind;
  return "{" + (core_kind.empty() ? "" : json_member("core_kind", json_string(core_kind)) + ", ") +
         join({json_member("kind", json_string(placement.kind)),
               json_member("copies", std::to_string(placement.copies)),
               json_member("cpus", json_string(cpus)), tally_members(placement.tally),
               json_member("settings", "{" + join(settings, ", ") + "}")},
              ", ") +
         "}";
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

std::string json_members(const Report& report) {
  Strings placements;
  for (const PlacementReport& each : report.placements)
    placements.push_back(placement_object(each));
  Strings members = {json_member("status", json_string(report.failure.empty() ? "ok" : "error")),
                     tally_members(report.tally),
                     json_member("oversubscribed", json_bool(report.oversubscribed)),
                     json_member("interrupted", json_bool(report.interrupted)),
                     json_member("pinned", json_bool(report.pinning_problem.empty())),
                     json_member("placements", "[" + join(placements, ", ") + "]")};
  if (report.ended_early) members.push_back(json_member("ended_early", json_bool(true)));
  if (report.failed_assert) members.push_back(json_member("failed_assert", json_bool(true)));
  if (report.cpu_quota > 0)
    members.push_back(json_member("cpu_quota", std::to_string(report.cpu_quota)));
  if (!report.failure.empty())
    members.push_back(json_member("message", json_string(report.failure)));
  if (!report.pinning_problem.empty()) {
    members.push_back(json_member("pinning_problem", json_string(report.pinning_problem)));
  }
  return join(members, ", ");
}

}  // namespace fenceline::runtime
