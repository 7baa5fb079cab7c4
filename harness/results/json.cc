#include "results/json.h"

#include <nlohmann/json.hpp>

#include "base/quantity.h"
#include "runtime/folder.h"

namespace fenceline {
namespace {

uint64_t count_from(const Json& json) {
  if (!json.is_number_unsigned()) throw Error("is damaged: " + json.dump() + " is not a count");
  return json;
}

template <typename Enum>
Enum enum_from(const Json& json, Enum last) {
  for (int i = 0; i <= static_cast<int>(last); ++i) {
    if (json.get<std::string>() == name_of(static_cast<Enum>(i))) return static_cast<Enum>(i);
  }
  throw Error("is damaged: " + json.dump() + " means nothing there");
}

runtime::StateCount state_from(const Json& row, uint64_t count) {
  return {row.at("state"), count, row.at("positive"),
          enum_from(row.at("verdict"), runtime::Verdict::kForbidden)};
}

Json states_json(const std::vector<runtime::StateCount>& states) {
  Json rows = Json::array();
  for (const runtime::StateCount& row : states) {
    rows.push_back(
        {{"state", row.state}, {"positive", row.positive}, {"verdict", name_of(row.verdict)}});
  }
  return rows;
}

runtime::Tally tally_from(const Json& json) {
  runtime::Tally tally{count_from(json.at("iterations")), count_from(json.at("positive")),
                       json.at("seconds")};
  for (const Json& row : json.at("states")) {
    tally.states.push_back(state_from(row, count_from(row.at("count"))));
  }
  return tally;
}

runtime::Report report_from(const Json& json) {
  runtime::Report report;
  report.tally = tally_from(json);
  report.oversubscribed = json.at("oversubscribed");
  report.interrupted = json.at("interrupted");
  report.pinning_problem = json.value("pinning_problem", "");
  if (json.at("status") == "error") report.failure = json.at("message");
  for (const Json& item : json.at("placements")) {
    const std::vector<int> cpus = parse_cpu_list(item.at("cpus").get<std::string>());
    runtime::PlacementReport placement{
        item.at("kind"), item.at("copies"), {cpus.begin(), cpus.end()}, tally_from(item)};
    for (const auto& [name, value] : item.at("settings").items()) {
      placement.settings.push_back({name, value});
    }
    report.placements.push_back(std::move(placement));
  }
  return report;
}

TestResult result_from(const Json& json) {
  TestResult result;
  result.name = json.at("name");
  result.file = json.at("file");
  result.doc = json.at("doc");
  result.status = enum_from(json.at("status"), Status::kError);
  result.message = json.value("message", "");
  result.arch = json.at("arch");
  result.emulated = json.at("emulated");
  result.features = json.at("features").get<Strings>();
  result.compiler = json.at("compiler");
  result.text = json.at("text");
  result.assembly = json.at("assembly");
  result.code = json.at("code");
  result.quantifier = enum_from(json.at("quantifier"), Quantifier::kForall);
  result.condition = json.at("condition");
  result.filter = json.at("filter");
  result.model = json.at("model");
  result.model_note = json.at("model_note");
  for (const Json& row : json.at("allowed")) result.allowed.push_back(state_from(row, 0));
  result.seed = count_from(json.at("seed"));
  result.report = report_from(json);
  return result;
}

Json description_json(const TestResult& result) {
  return {{"name", result.name},
          {"file", result.file},
          {"doc", result.doc},
          {"arch", result.arch},
          {"features", result.features},
          {"quantifier", name_of(result.quantifier)},
          {"condition", result.condition},
          {"filter", result.filter},
          {"model", result.model},
          {"model_note", result.model_note},
          {"allowed", states_json(result.allowed)},
          {"compiler", result.compiler},
          {"code", result.code},
          {"text", result.text},
          {"assembly", result.assembly}};
}

runtime::Host machine_from(const Json& json) {
  return {json.at("host"),   json.at("arch"),     json.at("cpu"),     json.at("microcode"),
          json.at("kernel"), json.at("governor"), json.at("virtual"), json.at("cpus"),
          json.at("cores"),  json.at("packages")};
}

Json costs_json(const Costs& costs) {
  Json rows = Json::array();
  for (const Cost& cost : costs.rows) {
    rows.push_back({{"name", cost.name},
                    {"table", cost.table},
                    {"instructions", cost.instructions},
                    {"cpus", cost.cpus},
                    {"ns_per_op", cost.median()},
                    {"spread", cost.spread()},
                    {"cycles_per_op", cost.cycles},
                    {"samples", cost.samples}});
  }
  return {{"cycle_counter", costs.cycle_counter},
          {"compiler", costs.compiler},
          {"mapping", costs.mapping},
          {"warnings", costs.warnings},
          {"rows", std::move(rows)}};
}

Costs costs_from(const Json& json) {
  Costs costs{json.at("cycle_counter"), json.at("compiler"), json.at("mapping"),
              json.at("warnings").get<Strings>()};
  for (const Json& row : json.at("rows")) {
    costs.rows.push_back({row.at("name"), row.at("table"), row.at("instructions"),
                          row.at("cpus").get<std::vector<int>>(),
                          row.at("samples").get<std::vector<double>>(), row.at("cycles_per_op")});
    if (costs.rows.back().samples.empty()) throw Error("is damaged: a cost has no samples");
  }
  return costs;
}

template <typename Read>
auto reading(const Read& read) {
  try {
    return read();
  } catch (const Json::exception& problem) {
    const std::string what = problem.what();
    throw Error("is damaged: " + what.substr(what.find("] ") + 2, 200));
  }
}

}  // namespace

Json to_json(const runtime::Host& machine) { return Json::parse(runtime::json_object(machine)); }

std::string description_members(const TestResult& result) {
  const std::string object = trim(json_text(description_json(result)));
  return object.substr(1, object.size() - 2);
}

Json to_json(const TestResult& result) {
  Json json = description_json(result);
  json["emulated"] = result.emulated;
  json["seed"] = result.seed;
  runtime::Report report = result.report;
  report.failure.clear();
  json.update(Json::parse("{" + runtime::json_members(report) + "}"));
  json["unseen"] = states_json(result.unseen());
  json["status"] = name_of(result.status);
  if (result.status != Status::kOk) json["message"] = result.message;
  return json;
}

Json framed(const runtime::Host& machine, const std::string& key, Json content) {
  return {{"schema", runtime::kSchema}, {"machine", to_json(machine)}, {key, std::move(content)}};
}

// A file's name need not be UTF-8.
std::string json_text(const Json& json) {
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string json_text(const Results& results) {
  Json tests = Json::array();
  for (const TestResult& result : results.tests) tests.push_back(to_json(result));
  Json json = framed(results.machine, "tests", std::move(tests));
  if (!results.costs.rows.empty()) json["costs"] = costs_json(results.costs);
  return json_text(json);
}

Results parse_results(const std::string& text) {
  return reading([&] {
    const Json json = Json::parse(text);
    if (const uint64_t schema = count_from(json.at("schema")); schema > runtime::kSchema) {
      throw Error("has schema " + std::to_string(schema) + ", from a later release; upgrade");
    }
    Results results{machine_from(json.at("machine")), {}};
    if (json.contains("costs")) results.costs = costs_from(json.at("costs"));
    for (const Json& test : json.at("tests")) results.tests.push_back(result_from(test));
    return results;
  });
}

runtime::Report parse_report(const std::string& text) {
  return reading([&] { return report_from(Json::parse(text)); });
}

}  // namespace fenceline
