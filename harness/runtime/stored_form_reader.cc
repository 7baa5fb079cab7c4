#include <charconv>

#include "base/quantity.h"
#include "runtime/stored_form.h"

namespace fenceline::runtime {
namespace {

std::set<int> cpu_list_from(const JsonValue& json) {
  if (json.text().empty()) return {};
  const std::vector<int> cpus = parse_cpu_list(json.text());
  return {cpus.begin(), cpus.end()};
}

std::vector<Setting> settings_from(const JsonValue& json) {
  std::vector<Setting> settings;
  for (const JsonValue& member : json.items()) settings.push_back({member.key(), member.text()});
  return settings;
}

Tally tally_from(const JsonValue& json) {
  Tally tally{json.at("iterations").count(), json.at("positive").count(),
              json.at("seconds").number()};
  uint64_t counted = 0;
  for (const JsonValue& row : json.at("states").items())
    counted += tally.states.emplace_back(state_from(row)).count = row.at("count").count();
  if (counted > tally.iterations || tally.positive > counted)
    throw Error("is damaged: its counts do not add up");
  return tally;
}

Coverage coverage_from(const JsonValue& json) {
  Coverage coverage{json.at("host").text(), json.at("synthetic").boolean()};
  for (const JsonValue& group : json.at("groups").items())
    coverage.groups.push_back(parse_cpu_list(group.text()));
  const std::string& bits = json.at("pair_bits").text();
  for (const char* at = bits.data(); at + 2 <= bits.data() + bits.size(); at += 2) {
    if (std::from_chars(at, at + 2, coverage.met.bytes.emplace_back(), 16).ptr != at + 2)
      json.at("pair_bits").reject("hex digits");
  }
  for (const JsonValue& role : json.at("roles").items())
    coverage.roles.push_back(cpu_list_from(role));
  coverage.nodes = cpu_list_from(json.at("nodes"));
  coverage.nodes_used = cpu_list_from(json.at("nodes_used"));
  return coverage;
}

Sighting sighting_from(const JsonValue& json) {
  return {json.at("state").text(),
          json.at("host").text(),
          json.at("cpus").integers(),
          json.at("count").count(),
          json.find("node") != nullptr ? json.at("node").integer() : kAnyNode,
          settings_from(json.optional("settings")),
          json.optional("migrating").boolean()};
}

Attribution attribution_from(const JsonValue& json) {
  return {json.at("host").text(),         json.at("follows").choice(Attribution::Follows::kTooRare),
          json.at("cpus").integers(),     json.at("distance").text(),
          json.at("probes").count(),      json.at("failed_probes").count(),
          json.at("other_probes").count()};
}

}  // namespace

JsonValue parse_frame(const std::string& text) {
  JsonValue json = JsonValue::parse(text);
  if (const uint64_t schema = json.at("schema").count(); schema > kSchema)
    throw Error("has schema " + std::to_string(schema) + ", from a later release; upgrade");
  return json;
}

Host machine_from(const JsonValue& json) {
  std::map<std::string, std::string> kinds;
  for (const JsonValue& kind : json.optional("core_kinds").items()) kinds[kind.key()] = kind.text();
  return {json.at("host").text(),
          json.at("arch").text(),
          json.at("cpu").text(),
          json.at("microcode").text(),
          json.at("kernel").text(),
          json.at("governor").text(),
          json.at("virtual").boolean(),
          json.at("cpus").integer(),
          json.at("cores").integer(),
          json.at("packages").integer(),
          kinds,
          json.optional("cpu_quota").number(),
          json.optional("nodes").integer(),
          json.optional("synthetic").boolean()};
}

StateCount state_from(const JsonValue& row) {
  return {row.at("state").text(), 0, row.at("positive").boolean(),
          row.at("verdict").choice(Verdict::kForbidden), row.optional("fails_assert").boolean()};
}

Report report_from(const JsonValue& test) {
  Report report;
  report.tally = tally_from(test);
  report.oversubscribed = test.at("oversubscribed").boolean();
  report.interrupted = test.at("interrupted").boolean();
  report.overlapped = test.optional("overlapped").count();
  report.can_tell_overlap = test.find("overlapped") != nullptr;
  report.ended_early = test.optional("ended_early").boolean();
  report.failed_assert = test.optional("failed_assert").boolean();
  report.pinning_problem = test.optional("pinning_problem").text();
  report.cpu_quota = test.optional("cpu_quota").number();
  report.cpus_at_once = test.optional("cpus_at_once").integer();
  if (test.at("status").text() == "error") report.failure = test.at("message").text();
  for (const JsonValue& item : test.at("placements").items()) {
    report.placements.push_back(
        {item.at("kind").text(), item.at("copies").integer(), cpu_list_from(item.at("cpus")),
         tally_from(item), settings_from(item.at("settings")), item.optional("core_kind").text()});
  }
  for (const JsonValue& item : test.optional("stress").items()) {
    for (const Stress stress : parse_stress({item.key()})) report.stress[stress] = item.count();
  }
  for (const JsonValue& item : test.optional("coverage").optional("hosts").items())
    report.coverage.push_back(coverage_from(item));
  for (const JsonValue& item : test.optional("sightings").items())
    report.sightings.push_back(sighting_from(item));
  for (const JsonValue& item : test.optional("attribution").items())
    report.attributions.push_back(attribution_from(item));
  return report;
}

std::vector<Run> runs_from(const JsonValue& test, const Host& machine) {
  std::vector<Run> runs;
  const auto add = [&](const JsonValue& json) {
    const JsonValue* host = json.find("host");
    runs.push_back({json.at("run").text(), json.at("seed").count(),
                    host != nullptr ? host->text() : machine.name, report_from(json)});
    runs.back().label_report();
  };
  if (test.find("run") != nullptr) add(test);
  for (const JsonValue& run : test.optional("runs").items()) add(run);
  return runs;
}

}  // namespace fenceline::runtime
