#include "reporting/results/json.h"

#include <nlohmann/json.hpp>

#include <utility>

#include "base/files.h"
#include "base/limits.h"
#include "base/quantity.h"
#include "frontend/text/encoding.h"
#include "runtime/result_folder.h"

namespace fenceline {
namespace {

using Json = nlohmann::ordered_json;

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
          enum_from(row.at("verdict"), runtime::Verdict::kForbidden),
          row.value("fails_assert", false)};
}

Json states_json(const std::vector<runtime::StateCount>& states) {
  Json rows = Json::array();
  for (const runtime::StateCount& row : states) {
    rows.push_back(
        {{"state", row.state}, {"positive", row.positive}, {"verdict", name_of(row.verdict)}});
    if (row.fails_assert) rows.back()["fails_assert"] = true;
  }
  return rows;
}

Json sketch_json(const Sketch& sketch) {
  Json json = {{"title", sketch.title}, {"events", Json::array()}, {"edges", Json::array()}};
  for (const auto& [thread, label] : sketch.events)
    json["events"].push_back({{"thread", thread}, {"label", label}});
  for (const auto& [from, to, name, is_in_cycle] : sketch.edges)
    json["edges"].push_back(
        {{"from", from}, {"to", to}, {"name", name}, {"in_cycle", is_in_cycle}});
  return json;
}

Sketch sketch_from(const Json& json) {
  Sketch sketch{json.at("title")};
  for (const Json& event : json.at("events"))
    sketch.events.push_back({event.at("thread"), event.at("label")});
  for (const Json& edge : json.at("edges")) {
    if (std::max(count_from(edge.at("from")), count_from(edge.at("to"))) >= sketch.events.size())
      throw Error("is damaged: an edge joins events that are not there");
    sketch.edges.push_back({edge.at("from"), edge.at("to"), edge.at("name"), edge.at("in_cycle")});
  }
  return sketch;
}

runtime::Tally tally_from(const Json& json) {
  runtime::Tally tally{count_from(json.at("iterations")), count_from(json.at("positive")),
                       json.at("seconds")};
  uint64_t counted = 0;
  for (const Json& row : json.at("states")) {
    tally.states.push_back(state_from(row, count_from(row.at("count"))));
    counted += tally.states.back().count;
  }
  if (counted > tally.iterations || tally.positive > counted)
    throw Error("is damaged: its counts do not add up");
  return tally;
}

runtime::Report report_from(const Json& json) {
  runtime::Report report;
  report.tally = tally_from(json);
  report.oversubscribed = json.at("oversubscribed");
  report.interrupted = json.at("interrupted");
  report.ended_early = json.value("ended_early", false);
  report.failed_assert = json.value("failed_assert", false);
  report.pinning_problem = json.value("pinning_problem", "");
  report.cpu_quota = json.value("cpu_quota", 0.0);
  if (json.at("status") == "error") report.failure = json.at("message");
  for (const Json& item : json.at("placements")) {
    const std::vector<int> cpus = parse_cpu_list(item.at("cpus").get<std::string>());
    runtime::PlacementReport placement{
        item.at("kind"), item.at("copies"), {cpus.begin(), cpus.end()}, tally_from(item)};
    placement.core_kind = item.value("core_kind", "");
    for (const auto& [name, value] : item.at("settings").items()) {
      placement.settings.push_back({name, value});
    }
    report.placements.push_back(std::move(placement));
  }
  return report;
}

TestResult result_from(const Json& json, const std::string& host) {
  TestResult result;
  result.name = json.at("name");
  result.file = json.at("file");
  result.suite = json.value("suite", Path(result.file).parent_path().filename().string());
  result.doc = json.at("doc");
  result.source = json.at("source");
  result.tags = json.value("tags", Strings{});
  if (!json.at("stated").get<std::string>().empty())
    result.stated = enum_from(json.at("stated"), Observation::kAlways);
  result.mapping = json.at("mapping");
  result.status = enum_from(json.at("status"), Status::kError);
  result.message = {json.value("message", "")};
  result.arch = json.at("arch");
  result.emulated = json.at("emulated");
  result.simulated = json.value("simulated", false);
  result.features = json.at("features").get<Strings>();
  result.compiler = json.at("compiler");
  result.chosen_compiler = json.value("chosen_compiler", "");
  result.text = json.at("text");
  result.assembly = json.at("assembly");
  result.stand_ins = json.value("stand_ins", Strings{});
  result.code = json.at("code");
  result.quantifier = enum_from(json.at("quantifier"), Quantifier::kForall);
  result.condition = json.at("condition");
  result.filter = json.at("filter");
  for (const std::string& text : json.value("warnings", Strings{}))
    result.warnings.push_back({text});
  result.thread_names = json.value("thread_names", Strings{});
  result.arrays = json.value("arrays", Strings{});
  result.model = json.at("model");
  result.source_model = json.value("source_model", "");
  result.model_note = json.at("model_note");
  for (const Json& row : json.at("allowed")) result.allowed.push_back(state_from(row, 0));
  if (json.contains("execution")) result.execution = sketch_from(json.at("execution"));
  result.seed = count_from(json.at("seed"));
  result.report = report_from(json);
  if (json.contains("run")) result.runs = {{json.at("run"), result.seed, host, result.report}};
  for (const Json& run : json.value("runs", Json::array())) {
    result.runs.push_back(
        {run.at("run"), count_from(run.at("seed")), run.at("host"), report_from(run)});
  }
  return result;
}

Json description_json(const TestResult& result) {
  Json json = {{"name", result.name},
               {"file", result.file},
               {"suite", result.suite},
               {"doc", result.doc},
               {"source", result.source},
               {"tags", result.tags},
               {"stated", result.stated ? name_of(*result.stated) : ""},
               {"mapping", result.mapping},
               {"arch", result.arch},
               {"features", result.features},
               {"quantifier", name_of(result.quantifier)},
               {"condition", result.condition},
               {"filter", result.filter},
               {"warnings", texts_of(result.warnings)},
               {"thread_names", result.thread_names},
               {"arrays", result.arrays},
               {"model", result.model},
               {"source_model", result.source_model},
               {"model_note", result.model_note},
               {"complete", result.has_whole_verdict()},
               {"allowed", states_json(result.allowed)},
               {"compiler", result.compiler},
               {"chosen_compiler", result.chosen_compiler},
               {"code", result.code},
               {"text", result.text},
               {"stand_ins", result.stand_ins},
               {"assembly", result.assembly}};
  if (!result.execution.title.empty()) json["execution"] = sketch_json(result.execution);
  return json;
}

runtime::Host machine_from(const Json& json) {
  return {json.at("host"),
          json.at("arch"),
          json.at("cpu"),
          json.at("microcode"),
          json.at("kernel"),
          json.at("governor"),
          json.at("virtual"),
          json.at("cpus"),
          json.at("cores"),
          json.at("packages"),
          json.value("core_kinds", std::map<std::string, std::string>{}),
          json.value("cpu_quota", 0.0)};
}

Json costs_json(const Costs& costs) {
  Json rows = Json::array();
  for (const Cost& cost : costs.rows) {
    rows.push_back({{"name", cost.name},
                    {"table", cost.table},
                    {"mapping", cost.mapping},
                    {"core_kind", cost.core_kind},
                    {"instructions", cost.instructions},
                    {"cpus", cost.cpus},
                    {"ns_per_op", cost.median()},
                    {"spread", cost.spread()},
                    {"cycles_per_op", cost.cycles},
                    {"samples", cost.samples}});
  }
  return {{"cycle_counter", costs.cycle_counter},
          {"compiler", costs.compiler},
          {"runs", costs.runs},
          {"warnings", costs.warnings},
          {"rows", std::move(rows)}};
}

Costs costs_from(const Json& json) {
  Costs costs{json.at("cycle_counter"), json.at("compiler"), json.at("runs").get<Strings>(),
              json.at("warnings").get<Strings>()};
  for (const Json& row : json.at("rows")) {
    costs.rows.push_back({row.at("name"), row.at("table"), row.at("instructions"),
                          row.at("cpus").get<std::vector<int>>(),
                          row.at("samples").get<std::vector<double>>(), row.at("cycles_per_op"),
                          row.at("mapping"), row.value("core_kind", "")});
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

Json report_json(const runtime::Report& report) {
  return Json::parse("{" + valid_utf8(runtime::json_members(report)) + "}");
}

Json machine_json(const runtime::Host& machine) {
  return Json::parse(valid_utf8(runtime::json_object(machine)));
}

Json result_json(const TestResult& result) {
  Json json = description_json(result);
  json["emulated"] = result.emulated;
  if (result.simulated) json["simulated"] = true;
  json["seed"] = result.seed;
  json.update(report_json(result.report));
  json["unseen"] = states_json(result.unseen());
  json["too_few"] = result.has_too_few();
  json["status"] = name_of(result.status);
  if (result.status != Status::kOk) json["message"] = result.message.text();
  if (result.runs.size() == 1) json["run"] = result.runs[0].id;
  for (size_t i = 0; result.runs.size() > 1 && i < result.runs.size(); ++i) {
    const Run& run = result.runs[i];
    Json part = {{"run", run.id}, {"seed", run.seed}, {"host", run.host}};
    part.update(report_json(run.report));
    json["runs"].push_back(std::move(part));
  }
  return json;
}

// A file's name need not be UTF-8.
std::string dumped(const Json& json, Layout layout) {
  return json.dump(layout == Layout::kIndented ? 1 : -1, ' ', false,
                   Json::error_handler_t::replace);
}

}  // namespace

std::string description_members(const TestResult& result) {
  const std::string object = dumped(description_json(result), Layout::kCompact);
  return object.substr(1, object.size() - 2);
}

// A test at a time, so that a large campaign is never one tree in memory.
std::string json_text(const std::vector<const Results*>& all, Layout layout) {
  std::string text = "{\"schema\": " + std::to_string(runtime::kSchema) +
                     ",\n\"machine\": " + dumped(machine_json(all.at(0)->machine), layout) +
                     ",\n\"tests\": [";
  const char* separator = "\n";
  for (const Results* results : all) {
    for (const TestResult& result : results->tests) {
      Json json = result_json(result);
      if (results != all[0]) json["machine"] = machine_json(results->machine);
      text += std::exchange(separator, ",\n") + dumped(json, layout);
    }
  }
  text += "]";
  if (!all[0]->costs.rows.empty())
    text += ",\n\"costs\": " + dumped(costs_json(all[0]->costs), layout);
  return text + "}\n";
}

std::vector<Results> parse_results(const std::string& text) {
  return reading([&] {
    const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
      if (depth > limits::kNesting) throw Error("is damaged: it is nested too deep");
      return true;
    };
    const Json json = Json::parse(text, limit_depth);
    if (const uint64_t schema = count_from(json.at("schema")); schema > runtime::kSchema) {
      throw Error("has schema " + std::to_string(schema) + ", from a later release; upgrade");
    }
    std::vector<Results> all = {{machine_from(json.at("machine")), {}}};
    if (json.contains("costs")) all[0].costs = costs_from(json.at("costs"));
    for (const Json& test : json.at("tests")) {
      Results& owner = test.contains("machine")
                           ? all.emplace_back(Results{machine_from(test.at("machine")), {}})
                           : all[0];
      owner.tests.push_back(result_from(test, owner.machine.name));
    }
    return all;
  });
}

runtime::Report parse_report(const std::string& text) {
  return reading([&] { return report_from(Json::parse(text)); });
}

}  // namespace fenceline
