#include "base/json.h"
#include "base/quantity.h"
#include "runtime/stored_form.h"

namespace fenceline::runtime {
namespace {

std::string text_member(std::string_view key, std::string_view text) {
  return json_member(key, json_string(text));
}

std::string number_member(std::string_view key, auto number) {
  return json_member(key, std::to_string(number));
}

std::string cpu_list_json(const std::set<int>& cpus) {
  return json_string(format_cpu_list({cpus.begin(), cpus.end()}));
}

std::string settings_member(const std::vector<Setting>& settings) {
  Strings members;
  for (const Setting& each : settings) members.push_back(text_member(each.name, each.value));
  return json_member("settings", json_object(members));
}

std::string state_json(const StateCount& row) {
  Strings members = {text_member("state", row.state), number_member("count", row.count),
                     json_member("positive", json_bool(row.positive)),
                     text_member("verdict", name_of(row.verdict))};
  if (row.fails_assert) members.push_back(json_member("fails_assert", json_bool(true)));
  return json_object(members);
}

std::string tally_members(const Tally& tally) {
  return join({number_member("iterations", tally.iterations),
               number_member("seconds", tally.seconds), number_member("positive", tally.positive),
               json_member("states", json_array(tally.states, state_json))},
              ", ");
}

std::string placement_json(const PlacementReport& placement) {
  Strings members = {text_member("kind", placement.kind), number_member("copies", placement.copies),
                     json_member("cpus", cpu_list_json(placement.cpus)),
                     tally_members(placement.tally), settings_member(placement.settings)};
  if (!placement.core_kind.empty())
    members.push_back(text_member("core_kind", placement.core_kind));
  return json_object(members);
}

std::string totals_members(const CoverageTotals& totals) {
  return join({number_member("pairs", totals.pairs), number_member("met", totals.met),
               number_member("cpus", totals.cpus), number_member("nodes", totals.nodes),
               number_member("nodes_used", totals.nodes_used)},
              ", ");
}

std::string coverage_json(const Coverage& coverage) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::string bits;
  for (const uint8_t byte : coverage.met.bytes)
    bits += {kHexDigits[byte / 16], kHexDigits[byte % 16]};
  const auto group_json = [](const std::vector<int>& cpus) {
    return json_string(format_cpu_list(cpus));
  };
  return json_object({text_member("host", coverage.host),
                      json_member("synthetic", json_bool(coverage.is_synthetic)),
                      json_member("groups", json_array(coverage.groups, group_json)),
                      text_member("pair_bits", bits),
                      json_member("roles", json_array(coverage.roles, cpu_list_json)),
                      json_member("nodes", cpu_list_json(coverage.nodes)),
                      json_member("nodes_used", cpu_list_json(coverage.nodes_used))});
}

std::string report_members(const Report& report) {
  Strings members = {text_member("status", report.failure.empty() ? "ok" : "error"),
                     tally_members(report.tally),
                     json_member("oversubscribed", json_bool(report.oversubscribed)),
                     json_member("interrupted", json_bool(report.interrupted)),
                     json_member("pinned", json_bool(report.pinning_problem.empty())),
                     json_member("placements", json_array(report.placements, placement_json))};
  const auto add_if = [&](bool applies, const std::string& member) {
    if (applies) members.push_back(member);
  };
  add_if(report.can_tell_overlap, number_member("overlapped", report.overlapped));
  add_if(report.ended_early, json_member("ended_early", json_bool(true)));
  add_if(report.failed_assert, json_member("failed_assert", json_bool(true)));
  add_if(report.cpu_quota > 0, number_member("cpu_quota", report.cpu_quota));
  add_if(report.cpus_at_once > 0, number_member("cpus_at_once", report.cpus_at_once));
  add_if(!report.failure.empty(), text_member("message", report.failure));
  add_if(!report.pinning_problem.empty(), text_member("pinning_problem", report.pinning_problem));
  Strings stress;
  for (const auto& [kind, count] : report.stress)
    stress.push_back(number_member(name_of(kind), count));
  members.push_back(json_member("stress", json_object(stress)));
  add_if(
      !report.coverage.empty(),
      json_member("coverage",
                  json_object({totals_members(totals_of(report.coverage)),
                               json_member("hosts", json_array(report.coverage, coverage_json))})));
  add_if(!report.sightings.empty(),
         json_member("sightings", json_array(report.sightings, sighting_json)));
  add_if(!report.attributions.empty(),
         json_member("attribution", json_array(report.attributions, attribution_json)));
  return join(members, ", ");
}

std::string run_json(const Run& run) {
  return json_object({text_member("run", run.id), number_member("seed", run.seed),
                      text_member("host", run.host), report_members(run.report)});
}

}  // namespace

std::string sighting_json(const Sighting& sighting) {
  Strings members = {text_member("state", sighting.state), text_member("host", sighting.host),
                     json_member("cpus", json_array(sighting.cpus)),
                     number_member("count", sighting.count), settings_member(sighting.settings)};
  if (sighting.node != kAnyNode) members.push_back(number_member("node", sighting.node));
  if (sighting.was_migrating) members.push_back(json_member("migrating", json_bool(true)));
  return json_object(members);
}

std::string attribution_json(const Attribution& attribution) {
  return json_object(
      {text_member("host", attribution.host), text_member("follows", name_of(attribution.follows)),
       json_member("cpus", json_array(attribution.cpus)),
       text_member("distance", attribution.distance), number_member("probes", attribution.probes),
       number_member("failed_probes", attribution.failed_probes),
       number_member("other_probes", attribution.other_probes)});
}

std::string machine_json(const Host& machine) {
  Strings kinds;
  for (const auto& [kind, cpus] : machine.core_kinds) kinds.push_back(text_member(kind, cpus));
  Strings members = {text_member("host", machine.name),
                     text_member("arch", machine.arch),
                     text_member("cpu", machine.cpu),
                     text_member("microcode", machine.microcode),
                     text_member("kernel", machine.kernel),
                     text_member("governor", machine.governor),
                     json_member("virtual", json_bool(machine.is_virtual)),
                     number_member("cpus", machine.cpus),
                     number_member("cores", machine.cores),
                     number_member("packages", machine.packages),
                     json_member("core_kinds", json_object(kinds)),
                     number_member("cpu_quota", machine.cpu_quota)};
  if (machine.nodes > 0) members.push_back(number_member("nodes", machine.nodes));
  if (machine.is_synthetic) members.push_back(json_member("synthetic", json_bool(true)));
  return json_object(members);
}

std::string frame_members(const Host& machine, const std::vector<Coverage>& coverage) {
  const auto cpus = static_cast<uint64_t>(machine.cpus);
  const CoverageTotals totals =
      coverage.empty() ? CoverageTotals{cpus, cpus * (cpus - 1) / 2} : totals_of(coverage);
  return join({number_member("schema", kSchema), json_member("machine", machine_json(machine)),
               json_member("coverage", json_object({totals_members(totals)}))},
              ",\n");
}

std::string counted_members(const Report& sum, const std::vector<Run>& runs, const Host& machine) {
  Strings members = {report_members(sum)};
  if (runs.size() > 1) members.push_back(json_member("runs", json_array(runs, run_json)));
  if (runs.size() == 1) members.push_back(text_member("run", runs[0].id));
  if (runs.size() == 1 && runs[0].host != machine.name)
    members.push_back(text_member("host", runs[0].host));
  return join(members, ", ");
}

}  // namespace fenceline::runtime
