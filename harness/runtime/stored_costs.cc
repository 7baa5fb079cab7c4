#include "runtime/stored_costs.h"

#include <algorithm>
#include <cmath>

#include "base/json.h"

namespace fenceline::runtime {
namespace {

std::string mode_json(const Mode& mode) {
  return json_object({json_member("ns_per_op", json_number(mode.value)),
                      json_member("share", json_number(mode.share))});
}

std::string cost_json(const Cost& cost) {
  const Estimate estimate = cost.estimate();
  Strings members = {json_member("name", json_string(cost.name)),
                     json_member("table", json_string(cost.table)),
                     json_member("mapping", json_string(cost.mapping)),
                     json_member("core_kind", json_string(cost.core_kind)),
                     json_member("instructions", json_string(cost.instructions)),
                     json_member("cpus", json_array(cost.cpus)),
                     json_member("ns_per_op", json_number(estimate.value)),
                     json_member("low", json_number(estimate.low)),
                     json_member("high", json_number(estimate.high)),
                     json_member("spread", json_number(cost.spread())),
                     json_member("cycles_per_op", json_number(cost.cycles)),
                     json_member("samples", json_array(cost.samples, json_number))};
  const auto add_if = [&](bool applies, const char* key, const std::string& value) {
    if (applies) members.push_back(json_member(key, value));
  };
  add_if(cost.slices > 0, "slices", std::to_string(cost.slices));
  add_if(cost.slices > 0, "slices_left_out", std::to_string(cost.slices_left_out));
  add_if(cost.had_shared_core, "shared_core", json_bool(true));
  add_if(cost.drift > 0, "drift", json_number(cost.drift));
  add_if(cost.reference > 0, "reference", json_number(cost.reference));
  add_if(!cost.modes.empty(), "modes", json_array(cost.modes, mode_json));
  add_if(cost.fairness > 0, "fairness", json_number(cost.fairness));
  add_if(cost.node != kAnyNode, "node", std::to_string(cost.node));
  add_if(!cost.compiler.empty(), "compiler", json_string(cost.compiler));
  add_if(!cost.code.empty(), "code", json_string(cost.code));
  return json_object(members);
}

double amount_from(const JsonValue& json) {
  if (!(json.number() >= 0) || !std::isfinite(json.number())) json.reject("a number from zero up");
  return json.number();
}

Cost cost_from(const JsonValue& row) {
  Cost cost{row.at("name").text(),
            row.at("table").text(),
            row.at("instructions").text(),
            row.at("cpus").integers(),
            {},
            amount_from(row.at("cycles_per_op")),
            row.at("mapping").text(),
            row.optional("core_kind").text()};
  for (const JsonValue& sample : row.at("samples").items())
    cost.samples.push_back(amount_from(sample));
  if (cost.samples.empty()) throw Error("is damaged: a cost has no samples");
  if (const JsonValue* node = row.find("node")) cost.node = node->integer();
  cost.compiler = row.optional("compiler").text();
  cost.code = row.optional("code").text();
  cost.slices = row.optional("slices").count();
  cost.slices_left_out = row.optional("slices_left_out").count();
  cost.had_shared_core = row.optional("shared_core").boolean();
  cost.drift = amount_from(row.optional("drift"));
  cost.reference = amount_from(row.optional("reference"));
  cost.fairness = amount_from(row.optional("fairness"));
  for (const JsonValue& mode : row.optional("modes").items())
    cost.modes.push_back({amount_from(mode.at("ns_per_op")), amount_from(mode.at("share"))});
  return cost;
}

}  // namespace

std::string costs_json(const Costs& costs) {
  const auto group_json = [](const std::vector<int>& cpus) { return json_array(cpus); };
  return json_object({json_member("cycle_counter", json_string(costs.cycle_counter)),
                      json_member("compiler", json_string(costs.compiler)),
                      json_member("version", json_string(costs.version)),
                      json_member("command", json_string(costs.command)),
                      json_member("runs", json_array(costs.runs, json_string)),
                      json_member("warnings", json_array(costs.warnings, json_string)),
                      json_member("refused", json_array(costs.refused, json_string)),
                      json_member("groups", json_array(costs.groups, group_json)),
                      json_member("rows", json_array(costs.rows, cost_json))});
}

Costs costs_from(const JsonValue& json) {
  Costs costs{json.at("cycle_counter").text(), json.at("compiler").text(), json.at("runs").texts(),
              json.at("warnings").texts()};
  for (const JsonValue& row : json.at("rows").items()) costs.rows.push_back(cost_from(row));
  costs.refused = json.optional("refused").texts();
  costs.version = json.optional("version").text();
  costs.command = json.optional("command").text();
  for (const JsonValue& group : json.optional("groups").items())
    costs.groups.push_back(group.integers());
  return costs;
}

}  // namespace fenceline::runtime
