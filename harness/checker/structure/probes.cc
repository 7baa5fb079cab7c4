#include "checker/structure/probes.h"

#include <algorithm>

namespace fenceline::structure {
namespace {

// A structure that holds more than this is taken to have no limit.
constexpr int kMostProbedItems = 66;
// The same for one that drops items unasked. With more, it may only have run past an array that its
// test has made large enough for any scenario.
constexpr int kMostOverwritten = 8;

std::vector<int> repeated(const std::vector<int>& operations, int times,
                          std::vector<int> start = {}) {
  for (int i = 0; i < times; ++i) start.insert(start.end(), operations.begin(), operations.end());
  return start;
}

void find_pair(Prober& prober, Habits& habits) {
  const auto& operations = prober.structure().operations;
  for (const bool needs_value : {true, false}) {
    for (int adder = 0; adder < std::ssize(operations); ++adder) {
      for (int remover = 0; remover < std::ssize(operations); ++remover) {
        if (adder == remover || operations[adder].takes_value != needs_value) continue;
        const auto empty = prober.last_result({remover});
        const auto first = prober.last_result({adder, remover});
        if (!first || first == empty || prober.last_result({adder, remover, remover}) != empty)
          continue;
        habits.adder = adder;
        habits.remover = remover;
        habits.remover_waits = prober.probe({remover}).waits();
        return;
      }
    }
  }
}

// How many adders in a row have no finding.
int most_adds(Prober& prober, int adder) {
  int good = 1;
  int bad = kMostProbedItems + 1;
  for (int tried = kMostProbedItems; good + 1 < bad; tried = (good + bad) / 2)
    (prober.probe(repeated({adder}, tried)).finding ? bad : good) = tried;
  return good;
}

// It is full when an adder waits, or starts to fail, or when not all that went in comes out.
void measure(Prober& prober, Habits& habits) {
  const int adder = *habits.adder;
  const int adds = most_adds(prober, adder);
  const std::vector<Prober::Result> results = prober.probe(repeated({adder}, adds)).results;
  const auto is_like = [&](int a, int b) { return results[a].registers == results[b].registers; };
  int kept = 1;
  while (kept < adds && is_like(kept, 0)) ++kept;
  if (kept < adds && is_like(kept, adds - 1)) habits.capacity = kept;
  if (adds < kMostProbedItems && !habits.capacity) {
    const Prober::Probe& more = prober.probe(repeated({adder}, adds + 1));
    // An array that has overflowed into a lock waits too, but not for a removal.
    const bool is_full =
        more.waits() &&
        !prober.probe(repeated({*habits.remover, adder}, 2, repeated({adder}, adds))).finding;
    if (is_full) habits.capacity = adds;
    if (!is_full && more.finding) habits.limit = {adder, adds + 1, *more.finding};
  }
  if (!habits.capacity && !habits.remover_waits) {
    const auto empty = prober.last_result({*habits.remover});
    const int tried = std::min(adds, kMostOverwritten + 1);
    const auto& drained =
        prober.probe(repeated({*habits.remover}, tried, repeated({adder}, tried))).results;
    for (int items = static_cast<int>(drained.size()) - tried;
         items-- > 1 && drained[tried + items].registers == empty;)
      habits.capacity = items;
  }
  int64_t usual = INT64_MAX;
  const int items = habits.capacity.value_or(adds);
  for (int i = 1; i < items; ++i) usual = std::min(usual, results[i].blocks);
  for (int i = items; i-- > 1;) {
    if (results[i].blocks > usual) habits.growth = i;
  }
}

std::vector<std::vector<int>> starts_of_container(const Habits& habits) {
  // So many items have passed through it, and so many are in it.
  std::set<std::pair<int, int>> fillings = {{0, 0}, {0, 1}, {0, 2}, {1, 0}};
  if (habits.capacity) {
    const int full = *habits.capacity;
    fillings.insert({{0, full - 1}, {0, full}, {full - 1, 0}, {full - 1, 1}, {full - 1, full}});
    std::erase_if(fillings, [&](const auto& each) { return each.second > full; });
  }
  if (habits.growth)
    fillings.insert({{0, *habits.growth - 1}, {0, *habits.growth}, {*habits.growth - 1, 1}});
  std::vector<std::vector<int>> starts;
  for (const auto& [passed, held] : fillings)
    starts.push_back(
        repeated({*habits.adder}, held, repeated({*habits.adder, *habits.remover}, passed)));
  return starts;
}

// A new state, and one after each operation that changes what another gives.
std::vector<std::vector<int>> starts_of_other(Prober& prober) {
  const int count = static_cast<int>(prober.structure().operations.size());
  std::vector<std::vector<int>> starts(1);
  for (int first = 0; first < count; ++first) {
    for (int second = 0; second < count && !prober.probe({first}).finding; ++second) {
      if (prober.last_result({first, second}) == prober.last_result({second})) continue;
      starts.push_back({first});
      break;
    }
  }
  return starts;
}

std::vector<bool> anonymous_registers(Prober& prober, int operation) {
  const Structure& structure = prober.structure();
  std::vector<bool> is_anonymous(structure.operations[operation].registers.size());
  for (int giver = 0; structure.has_any_order && giver < std::ssize(structure.operations);
       ++giver) {
    const auto two = prober.last_result({giver, operation}, 2);
    const auto three = prober.last_result({giver, operation}, 3);
    for (size_t k = 0; two && three && k < is_anonymous.size(); ++k)
      is_anonymous[k] = is_anonymous[k] || ((*two)[k] == 2 && (*three)[k] == 3);
  }
  return is_anonymous;
}

}  // namespace

const Prober::Probe& Prober::probe(const std::vector<int>& operations, int first_value) {
  const auto [entry, is_new] = known_.try_emplace({operations, first_value});
  Probe& found = entry->second;
  if (!is_new) return found;
  ScenarioRun run{ScenarioRun::Mode::kProbe, {}, structure_.most_registers()};
  for (const int operation : operations)
    run.scenario.after.push_back(
        {operation, structure_.operations[operation].takes_value ? first_value++ : 0});
  const Explored explored = backend_.explore(run, effort_, false);
  if (!explored.findings.empty()) {
    found.finding = explored.findings[0];
    return found;
  }
  if (explored.gap || explored.histories.empty())
    throw explored.gap.value_or(Unknown{Unknown::Reason::kNoExecution});
  // A call with a time-out has several results. Those of success tend to be the larger.
  const History& history = explored.histories.back();
  for (auto word = history.begin(); word != history.end(); word += 1 + run.registers)
    found.results.push_back({*word, {word + 1, word + 1 + run.registers}});
  return found;
}

std::optional<std::vector<int64_t>> Prober::last_result(const std::vector<int>& operations,
                                                        int first_value) {
  const Probe& found = probe(operations, first_value);
  return found.finding ? std::nullopt : std::optional(found.results.back().registers);
}

Habits habits_of(Prober& prober) {
  Habits habits;
  find_pair(prober, habits);
  if (habits.adder) measure(prober, habits);
  std::vector<std::vector<int>> starts =
      habits.adder ? starts_of_container(habits) : starts_of_other(prober);
  std::ranges::stable_sort(starts, {}, &std::vector<int>::size);
  for (const std::vector<int>& start : starts) {
    if (!start.empty() && prober.probe(start).waits()) continue;
    Invocations& calls = habits.starts.emplace_back();
    for (const int operation : start) calls.push_back({operation});
  }
  for (int operation = 0; operation < std::ssize(prober.structure().operations); ++operation)
    habits.is_anonymous.push_back(anonymous_registers(prober, operation));
  return habits;
}

}  // namespace fenceline::structure
