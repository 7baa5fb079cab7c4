#include "reporting/results/json.h"

#include <nlohmann/json.hpp>

#include <utility>

#include "frontend/text/encoding.h"
#include "runtime/machine_text.h"
#include "runtime/stored_costs.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

using Json = nlohmann::ordered_json;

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
  if (result.scenarios > 0) json["scenarios"] = result.scenarios;
  if (!result.added_flags.empty()) json["added_flags"] = result.added_flags;
  if (!result.files.empty()) json["files"] = result.files;
  if (!result.mapping_text.empty()) json["mapping_text"] = result.mapping_text;
  if (!result.execution.title.empty()) json["execution"] = sketch_json(result.execution);
  return json;
}

Json object_of(const std::string& members) { return Json::parse("{" + valid_utf8(members) + "}"); }

Json machine_object(const runtime::Host& machine) {
  return Json::parse(valid_utf8(runtime::machine_json(machine)));
}

Json result_json(const TestResult& result, const runtime::Host& machine) {
  Json json = description_json(result);
  json["emulated"] = result.emulated;
  if (result.simulated) json["simulated"] = true;
  json["seed"] = result.seed;
  json.update(object_of(runtime::counted_members(result.report, result.runs, machine)));
  json["unseen"] = states_json(result.unseen());
  json["too_few"] = result.has_too_few();
  json["status"] = name_of(result.status);
  if (result.status != Status::kOk) json["message"] = result.message.text();
  if (const Strings command = reproduce_command(result); !command.empty())
    json["reproduce"] = join(command, " ");
  return json;
}

// A file's name need not be UTF-8.
std::string dumped(const Json& json, Layout layout) {
  return json.dump(layout == Layout::kIndented ? 1 : -1, ' ', false,
                   Json::error_handler_t::replace);
}

}  // namespace

std::string json_text(const Sketch& sketch) {
  return sketch_json(sketch).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string description_members(const TestResult& result) {
  const std::string object = dumped(description_json(result), Layout::kCompact);
  return object.substr(1, object.size() - 2);
}

// A test at a time, so that a large campaign is never one tree in memory.
std::string json_text(const std::vector<const Results*>& all, Layout layout) {
  runtime::CoverageSum covered;
  for (const Results* results : all) {
    for (const TestResult& result : results->tests) covered.add(result.report);
  }
  const Json frame = object_of(runtime::frame_members(all.at(0)->machine, covered.hosts()));
  std::string text = "{\"schema\": " + dumped(frame["schema"], layout) +
                     ",\n\"machine\": " + dumped(frame["machine"], layout) +
                     ",\n\"coverage\": " + dumped(frame["coverage"], layout) + ",\n\"tests\": [";
  const char* separator = "\n";
  for (const Results* results : all) {
    for (const TestResult& result : results->tests) {
      Json json = result_json(result, results->machine);
      if (results != all[0]) json["machine"] = machine_object(results->machine);
      text += std::exchange(separator, ",\n") + dumped(json, layout);
    }
  }
  text += "]";
  if (!all[0]->costs.empty())
    text += ",\n\"costs\": " + dumped(Json::parse(runtime::costs_json(all[0]->costs)), layout);
  return text + "}\n";
}

}  // namespace fenceline
