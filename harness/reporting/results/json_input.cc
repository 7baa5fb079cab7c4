#include "reporting/results/json.h"
#include "runtime/stored_costs.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

// Releases before sightings stored none, so each run's violations then get one with no CPUs.
void read_counts(const JsonValue& json, const runtime::Host& machine, TestResult& result) {
  const Quantifier finding = finding_of(result.quantifier, result.stated);
  result.seed = json.at("seed").count();
  result.report = runtime::report_from(json);
  result.runs = runtime::runs_from(json, machine);
  for (runtime::Run& run : result.runs) {
    complete_sightings(run.report, finding);
    run.label_report();
  }
  if (result.runs.empty()) return complete_sightings(result.report, finding);
  runtime::Report sum = sum_of(result.runs);
  result.report.coverage = std::move(sum.coverage);
  result.report.sightings = std::move(sum.sightings);
  result.report.attributions = std::move(sum.attributions);
}

TestResult result_from(const JsonValue& json, const runtime::Host& machine) {
  TestResult result;
  result.name = json.at("name").text();
  result.file = json.at("file").text();
  result.suite = json.find("suite") != nullptr
                     ? json.at("suite").text()
                     : Path(result.file).parent_path().filename().string();
  result.doc = json.at("doc").text();
  result.source = json.at("source").text();
  result.tags = json.optional("tags").texts();
  if (!json.at("stated").text().empty())
    result.stated = json.at("stated").choice(Observation::kAlways);
  result.mapping = json.at("mapping").text();
  result.status = json.at("status").choice(Status::kError);
  result.message = {json.optional("message").text()};
  result.arch = json.at("arch").text();
  result.emulated = json.at("emulated").boolean();
  result.simulated = json.optional("simulated").boolean();
  result.features = json.at("features").texts();
  result.compiler = json.at("compiler").text();
  result.chosen_compiler = json.optional("chosen_compiler").text();
  result.text = json.at("text").text();
  for (const JsonValue& file : json.optional("files").items())
    result.files[file.key()] = file.text();
  result.mapping_text = json.optional("mapping_text").text();
  result.assembly = json.at("assembly").text();
  result.stand_ins = json.optional("stand_ins").texts();
  result.code = json.at("code").text();
  result.quantifier = json.at("quantifier").choice(Quantifier::kForall);
  result.condition = json.at("condition").text();
  result.filter = json.at("filter").text();
  for (const std::string& text : json.optional("warnings").texts())
    result.warnings.push_back({text});
  result.thread_names = json.optional("thread_names").texts();
  result.arrays = json.optional("arrays").texts();
  result.model = json.at("model").text();
  result.scenarios = json.optional("scenarios").count();
  result.added_flags = json.optional("added_flags").texts();
  result.source_model = json.optional("source_model").text();
  result.model_note = json.at("model_note").text();
  for (const JsonValue& row : json.at("allowed").items())
    result.allowed.push_back(runtime::state_from(row));
  if (const JsonValue* execution = json.find("execution"))
    result.execution = sketch_from(*execution);
  read_counts(json, machine, result);
  return result;
}

}  // namespace

Sketch sketch_from(const JsonValue& json) {
  Sketch sketch{json.at("title").text()};
  for (const JsonValue& event : json.at("events").items())
    sketch.events.push_back({event.at("thread").integer(), event.at("label").text()});
  for (const JsonValue& edge : json.at("edges").items()) {
    if (std::max(edge.at("from").count(), edge.at("to").count()) >= sketch.events.size())
      throw Error("is damaged: an edge joins events that are not there");
    sketch.edges.push_back({edge.at("from").integer(), edge.at("to").integer(),
                            edge.at("name").text(), edge.at("in_cycle").boolean()});
  }
  return sketch;
}

std::vector<Results> parse_results(const std::string& text) {
  const JsonValue json = runtime::parse_frame(text);
  std::vector<Results> all = {{runtime::machine_from(json.at("machine")), {}}};
  if (const JsonValue* costs = json.find("costs")) all[0].costs = runtime::costs_from(*costs);
  for (const JsonValue& test : json.at("tests").items()) {
    const JsonValue* machine = test.find("machine");
    Results& owner = machine != nullptr
                         ? all.emplace_back(Results{runtime::machine_from(*machine), {}})
                         : all[0];
    owner.tests.push_back(result_from(test, owner.machine));
  }
  return all;
}

}  // namespace fenceline
