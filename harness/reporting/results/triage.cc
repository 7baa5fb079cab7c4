#include "reporting/results/triage.h"

#include <array>

#include "base/json.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/json.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

using runtime::json_array;
using runtime::json_bool;
using runtime::json_member;
using runtime::json_object;
using runtime::json_string;

std::string experiment_json(const Experiment& experiment) {
  return json_object({json_member("iterations", std::to_string(experiment.iterations)),
                      json_member("seen", std::to_string(experiment.seen))});
}

std::string cause_json(const Cause& cause) {
  const Ordering ordering = cause.ordering.value_or(Ordering{});
  const bool was_tried = cause.trial != Cause::Trial::kOtherMachine;
  const auto title_json = [](const Ordering& rival) { return json_string(title_of(rival)); };
  return json_object(
      {json_member("title", json_string(title_of(cause))),
       json_member("folder", json_string(cause.folder.string())),
       json_member("arch", json_string(cause.arch)),
       json_member("model", json_string(cause.model)),
       json_member("axiom", json_string(cause.axiom)),
       json_member("relation", json_string(ordering.relation)),
       json_member("rule", json_string(ordering.rule)),
       json_member("rivals", json_array(cause.rivals, title_json)),
       json_member("origin", json_string(cause.origin)),
       json_member("threads", std::to_string(cause.smallest.threads.size())),
       json_member("instructions", std::to_string(cause.instructions)),
       json_member("reproduced", json_bool(cause.trial == Cause::Trial::kFails)),
       json_member("run", was_tried ? experiment_json(cause.plain) : "null"),
       json_member("fenced", cause.fenced ? experiment_json(*cause.fenced) : "null"),
       json_member("repro_fails", cause.repro_fails ? json_bool(*cause.repro_fails) : "null"),
       json_member("listing", json_string(cause.listing)),
       json_member("explanation", json_string(explanation_text(cause.explanation, cause.model))),
       json_member("execution", json_text(sketch_of(cause.explanation, cause.model))),
       json_member("venue", json_string(cause.tests[0].result->venue())),
       json_member("tests", json_array(cause.test_names(), json_string))});
}

std::string set_aside_json(const SetAside& aside) {
  constexpr std::array kReasons = {"allowed", "compiled", "unjudged"};
  return json_object(
      {json_member("test", json_string(aside.result->title())),
       json_member("reason", json_string(kReasons.at(static_cast<size_t>(aside.reason)))),
       json_member("message", json_string(describe(aside)))});
}

}  // namespace

Strings Cause::test_names() const {
  std::set<std::string> names;
  for (const Violated& each : tests) names.insert(each.result->title());
  return {names.begin(), names.end()};
}

std::string title_of(const Ordering& ordering) {
  return upper_case(ordering.first) + " then " + upper_case(ordering.second) +
         (ordering.fences.empty() ? "" : " across " + upper_case(join(ordering.fences, "; ")));
}

std::string title_of(const Cause& cause) {
  if (cause.ordering) return title_of(*cause.ordering);
  return cause.axiom.empty() ? "values that no execution gives" : "a break of " + cause.axiom;
}

std::string describe(const SetAside& aside) {
  if (aside.reason == SetAside::Reason::kAllowed)
    return aside.detail + " allows what was seen, so the machine is not at fault";
  if (aside.reason == SetAside::Reason::kCompiled)
    return "its code is a compiler's, and cannot be cut down";
  return aside.detail;
}

std::string triage_json(const Triage& triage) {
  return json_object({json_member("schema", std::to_string(runtime::kSchema)),
                      json_member("violated", std::to_string(triage.violated)),
                      json_member("causes", json_array(triage.causes, cause_json)),
                      json_member("set_aside", json_array(triage.set_aside, set_aside_json))}) +
         "\n";
}

}  // namespace fenceline
