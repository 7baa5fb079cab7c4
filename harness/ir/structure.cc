#include "ir/structure.h"

#include <algorithm>

namespace fenceline {

bool Structure::Operation::is_excused(const int64_t* results) const {
  if (!may_fail) return false;
  State state;
  for (size_t i = 0; i < registers.size(); ++i) state.push_back({results[i]});
  return may_fail->meets_condition(state);
}

int Structure::most_registers() const {
  size_t most = 0;
  for (const Operation& each : operations) most = std::max(most, each.registers.size());
  return static_cast<int>(most);
}

void Structure::number_values(Scenario& scenario) const {
  int last = 0;
  const auto number = [&](Invocations& calls) {
    for (Invocation& call : calls) call.value = operations[call.operation].takes_value ? ++last : 0;
  };
  number(scenario.before);
  for (Invocations& calls : scenario.threads) number(calls);
  number(scenario.after);
}

std::optional<std::vector<int>> Structure::roles_of(const std::vector<Invocations>& threads) const {
  std::vector<int> chosen;
  const auto choose = [&](const auto& self) -> bool {
    if (roles.empty() || chosen.size() == threads.size()) return true;
    for (int role = 0; role < std::ssize(roles); ++role) {
      const auto has = [&](const Invocation& call) {
        return std::ranges::count(roles[role].operations, call.operation) > 0;
      };
      if (std::ranges::count(chosen, role) > 0 || !std::ranges::all_of(threads[chosen.size()], has))
        continue;
      chosen.push_back(role);
      if (self(self)) return true;
      chosen.pop_back();
    }
    return false;
  };
  return choose(choose) ? std::optional(chosen) : std::nullopt;
}

Strings Structure::names_of(const Scenario& scenario) const {
  Strings names;
  for (const int role : roles_of(scenario.threads).value_or(std::vector<int>{}))
    names.push_back(roles[role].name);
  names.resize(scenario.threads.size());
  return names;
}

std::string Structure::spell(const Invocation& call) const {
  const Operation& operation = operations[call.operation];
  return operation.name + (operation.takes_value ? "(" + std::to_string(call.value) + ")" : "");
}

}  // namespace fenceline
