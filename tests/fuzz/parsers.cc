// libFuzzer's entry to each of the parsers. Refusing the input with an Error is right.
#include <cstdlib>
#include <map>

#include "base/error.h"
#include "checker/cat/model.h"
#include "frontend/load.h"
#include "reporting/results/json.h"
#include "reporting/results/litmus7_reader.h"

namespace fenceline {
namespace {

std::string as_block(const std::string& text) {
  return "|\n    " + replace_all(text, "\n", "\n    ") + "\n";
}

void statements(const std::string& text) { parse_tests("threads:\n  - " + as_block(text), "t"); }

void conditions(const std::string& text) {
  parse_tests("init: {a: [0, 1]}\nthreads: ['r0 = load(x)']\nexists: " + as_block(text), "t");
}

void yaml(const std::string& text) { parse_tests(text, "t.yaml"); }
void litmus(const std::string& text) { parse_tests(text, "t.litmus"); }
void cat(const std::string& text) { model::parse_model(text, "t.cat"); }

}  // namespace
}  // namespace fenceline

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace fenceline;
  static const std::map<std::string, void (*)(const std::string&)> parsers = {
      {"statements", statements},
      {"conditions", conditions},
      {"yaml", yaml},
      {"litmus", litmus},
      {"cat", cat},
      {"result", [](const std::string& text) { parse_results(text); }},
      {"log", [](const std::string& text) {
         fenceline::parse_litmus7_log(text, "t.log", [](const Error&) {});
       }}};
  static const char* const chosen = std::getenv("FENCELINE_FUZZ");
  try {
    parsers.at(chosen == nullptr ? "yaml" : chosen)({data, data + size});
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
