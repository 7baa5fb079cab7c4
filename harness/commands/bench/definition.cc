#include "commands/bench/definition.h"

#include "base/installation.h"
#include "base/quantity.h"
#include "codegen/compile/scenario_code.h"
#include "frontend/common/question.h"
#include "frontend/load.h"
#include "frontend/text/encoding.h"
#include "frontend/yaml/native_test.h"
#include "frontend/yaml/structure_test.h"
#include "frontend/yaml/vary.h"
#include "frontend/yaml/yaml_test.h"
#include "frontend/yaml/yaml_threads.h"

namespace fenceline {
namespace {

Definition::Sweep sweep_named(const std::string& name) {
  const Strings names = {"none", "copies", "placements", "pairs", "lasting"};
  const auto found = std::find(names.begin(), names.end(), lower_case(name));
  if (found == names.end()) throw Error("unknown sweep '" + name + "'; " + suggest(name, names));
  return static_cast<Definition::Sweep>(found - names.begin());
}

// Registers keep their values from one repetition to the next, so all of them are results.
void keep_registers(Test& test) {
  QuestionParser parser(test, Syntax::kYaml);
  parser.observe_registers();
  parser.finish();
}

void check_sweep(const Definition& definition, const Yaml& document) {
  const int threads = definition.test.racing_threads();
  if (definition.sweep == Definition::Sweep::kCopies && threads != 1) {
    throw Error(document["sweep"].where, "copies are of one thread; remove the others");
  }
  if (definition.sweep == Definition::Sweep::kPairs && threads != 2) {
    throw Error(document["sweep"].where, "pairs of CPUs need two threads");
  }
  for (const std::string& name : definition.private_locations) {
    if (definition.test.find_location(name) != nullptr) continue;
    throw Error(document["private"].where, "no location is called '" + name + "'; " +
                                               suggest(name, definition.test.location_names()));
  }
}

Definition read_definition(const Yaml& document, const Path& file) {
  Definition definition;
  Test& test = definition.test = read_heading(document);
  test.file = file;
  std::vector<Yaml> threads = add_threads(document.require("threads"), test);
  definition.timed_threads = static_cast<int>(threads.size());
  for (const Yaml& node : document["background"].items()) threads.push_back(node);
  test.threads.resize(threads.size());
  if (!read_native(document, threads, test)) {
    read_memory(document, test);
    if (const Yaml* buffer = document.find("buffer")) {
      Location& location = test.declare(definition.buffer = buffer->text(), buffer->where);
      location.is_array = location.is_initialised = true;
    }
    read_threads(threads, test);
    keep_registers(test);
  }
  definition.table =
      document["table"].is_null() ? file.filename().string() : document["table"].text();
  if (const Yaml* node = document.find("operations")) {
    definition.operations = static_cast<int>(std::min<uint64_t>(node->as(parse_count), 1U << 30U));
  }
  if (const Yaml* node = document.find("sweep")) definition.sweep = node->as(sweep_named);
  if (const Yaml* node = document.find("features")) definition.features = node->texts();
  definition.private_locations = document["private"].texts();
  definition.needs = document["needs"].texts();
  check_sweep(definition, document);
  return definition;
}

// One round of its operations on a state that lasts: on one thread, and on two at once.
std::vector<Definition> definitions_of_structure(const Yaml& document, const Path& file) {
  Test structure = read_heading(document);
  structure.file = file;
  read_structure(document, structure);
  std::vector<Definition> definitions;
  for (const int threads : {1, 2}) {
    Definition& definition = definitions.emplace_back();
    Test& test = definition.test = structure;
    test.kind = std::make_shared<NativeCode>(
        code_of_scenario(*structure.native(), usual_work(*structure.structure(), threads)));
    test.name += threads == 1 ? "/alone" : "/contended";
    test.threads.assign(threads, {});
    for (int t = 0; t < threads; ++t) declare_registers(test.native()->threads[t], test.threads[t]);
    definition.timed_threads = threads;
    definition.sweep = Definition::Sweep::kLasting;
    definition.table = file.filename();
  }
  return definitions;
}

}  // namespace

std::vector<Definition> read_definitions(const Path& file) {
  // A litmus test can be timed as it is: its question is not asked.
  Strings keys = test_keys();
  keys.insert(keys.end(),
              {"table", "background", "sweep", "private", "buffer", "needs", "features"});
  std::vector<Definition> definitions;
  for (const Yaml& document : parse_yaml_documents(read_text(file))) {
    document.allow_keys(keys);
    for (const Yaml& member : expand_family(document, file.stem())) {
      std::ranges::move(is_structure(member) ? definitions_of_structure(member, file)
                                             : std::vector{read_definition(member, file)},
                        std::back_inserter(definitions));
    }
  }
  if (definitions.empty()) throw Error({1, 1}, "the file is empty; a benchmark needs threads:");
  return definitions;
}

std::vector<Path> definition_files(const Strings& paths) {
  std::vector<Path> files;
  for (const std::string& path : paths.empty() ? Strings{shipped("configs/bench")} : paths) {
    try {
      for (Path& file : find_test_files(path)) files.push_back(std::move(file));
    } catch (const Error& error) {
      throw Error(error.in(path));
    }
  }
  return files;
}

}  // namespace fenceline
