#include "checker/structure/scenarios.h"

#include <algorithm>

namespace fenceline::structure {
namespace {

constexpr size_t kMostThreadSets = 50'000;

// All that one thread may do, the longest first.
std::vector<Invocations> thread_programs(const Structure& structure, int most_calls) {
  std::vector<Invocations> all(1);
  for (size_t next = 0; next < all.size() && std::ssize(all[next]) < most_calls; ++next) {
    for (int operation = 0; operation < std::ssize(structure.operations); ++operation) {
      Invocations longer = all[next];
      longer.push_back({operation});
      if (structure.roles_of({longer})) all.push_back(std::move(longer));
    }
    if (all.size() > kMostThreadSets) throw Unknown{Unknown::Reason::kStates};
  }
  all.erase(all.begin());
  std::ranges::stable_sort(all, std::greater<>(), &Invocations::size);
  return all;
}

std::vector<Invocations> in_order_of_roles(const Structure& structure,
                                           const std::vector<Invocations>& threads,
                                           const std::vector<int>& roles) {
  if (structure.roles.empty()) return threads;
  std::vector<Invocations> sorted(structure.roles.size());
  for (size_t t = 0; t < threads.size(); ++t) sorted[roles[t]] = threads[t];
  std::erase(sorted, Invocations{});
  return sorted;
}

// Each thread's program is no earlier in the list than the last one's, so none comes twice.
std::vector<std::vector<Invocations>> thread_sets(int calls,
                                                  const std::vector<Structure::Size>& sizes,
                                                  const Structure& structure) {
  const int longest = std::ranges::max(sizes, {}, &Structure::Size::calls).calls;
  const std::vector<Invocations> programs =
      thread_programs(structure, std::min(longest, calls - 1));
  std::vector<std::vector<Invocations>> all;
  std::vector<Invocations> threads;
  const auto extend = [&](const auto& self, size_t first, int left) -> void {
    const auto holds = [&](const Structure::Size& size) {
      return threads.empty() ||
             (std::ssize(threads) <= size.threads && std::ssize(threads[0]) <= size.calls);
    };
    const std::optional<std::vector<int>> roles = structure.roles_of(threads);
    if (!roles || std::ranges::none_of(sizes, holds)) return;
    if (left == 0) all.push_back(in_order_of_roles(structure, threads, *roles));
    if (all.size() > kMostThreadSets) throw Unknown{Unknown::Reason::kStates};
    for (size_t i = first; left > 0 && i < programs.size(); ++i) {
      if (std::ssize(programs[i]) > left) continue;
      threads.push_back(programs[i]);
      self(self, i, left - static_cast<int>(programs[i].size()));
      threads.pop_back();
    }
  };
  extend(extend, 0, calls);
  return all;
}

// Shows what the racing calls have left: each operation that only asks, and then a drain.
Invocations ending_of(const Scenario& scenario, const Structure& structure, const Habits& habits) {
  Invocations ending;
  for (int each = 0; each < std::ssize(structure.operations); ++each) {
    const Structure::Operation& operation = structure.operations[each];
    const bool is_for_drain =
        habits.adder && (each == habits.adder || each == habits.remover || operation.takes_value);
    if (!operation.registers.empty() && !is_for_drain) ending.push_back({each});
  }
  if (!habits.adder) return ending;
  int items = 0;
  for (const Invocation& call : scenario.before) items += call.operation == habits.adder ? 1 : -1;
  for (const Invocation& call : scenario.racing()) {
    if (call.operation == habits.remover) {
      items -= habits.remover_waits ? 1 : 0;
    } else if (call.operation == habits.adder || structure.operations[call.operation].takes_value) {
      ++items;
    }
  }
  // One more finds an item that should not be there.
  const int removals =
      std::min(items, habits.capacity.value_or(items)) + (habits.remover_waits ? 0 : 1);
  ending.insert(ending.end(), std::max(removals, 0), {*habits.remover});
  return ending;
}

}  // namespace

std::vector<Structure::Size> sizes_of(const Structure& structure) {
  if (structure.size) return {*structure.size};
  if (structure.roles.size() == 2) return {{2, 3}};
  return {{3, 2}, {2, 3}};
}

std::vector<Scenario> scenarios_with(int calls, const std::vector<Structure::Size>& sizes,
                                     const Structure& structure, const Habits& habits) {
  const std::vector<std::vector<Invocations>> sets = thread_sets(calls, sizes, structure);
  std::vector<Scenario> all;
  for (const Invocations& start : habits.starts) {
    if (start.size() > ScenarioCoverage::kLongStart &&
        calls > ScenarioCoverage::kCallsFromLongStart)
      continue;
    for (const std::vector<Invocations>& threads : sets) {
      Scenario& scenario = all.emplace_back(Scenario{start, threads});
      scenario.after = ending_of(scenario, structure, habits);
      structure.number_values(scenario);
    }
  }
  std::ranges::stable_sort(all, {}, [](const Scenario& each) { return each.threads.size(); });
  return all;
}

}  // namespace fenceline::structure
