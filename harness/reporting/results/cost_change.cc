#include "reporting/results/cost_change.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/json.h"
#include "base/quantity.h"

namespace fenceline {
namespace {

CostChange::Kind kind_of(const Estimate& ratio, double threshold) {
  using enum CostChange::Kind;
  if (ratio.low > 1 + threshold) return kRose;
  if (ratio.high > 1 + threshold) return kUnclear;
  return ratio.high < 1 / (1 + threshold) ? kFell : kWithin;
}

std::string change_json(const CostChange& change) {
  using namespace runtime;
  constexpr std::array kKinds = {"rose", "unclear", "fell", "within"};
  return json_object(
      {json_member("name", json_string(change.after->title())),
       json_member("old", json_number(change.before->median())),
       json_member("new", json_number(change.after->median())),
       json_member("ratio", json_number(change.ratio.value)),
       json_member("low", json_number(change.ratio.low)),
       json_member("high", json_number(change.ratio.high)),
       json_member("verdict", json_string(kKinds.at(static_cast<size_t>(change.kind))))});
}

}  // namespace

std::vector<const Column*> those_with_costs(const std::vector<Column>& columns) {
  std::vector<const Column*> some;
  for (const Column& column : columns) {
    if (!column.results.costs.empty()) some.push_back(&column);
  }
  return some;
}

// By name alone, so that two mappings or two machines' kinds of core line up. A name's second cost
// in a run goes in its second line.
std::vector<LinedUpCost> line_up_costs(const std::vector<const Column*>& columns) {
  std::vector<LinedUpCost> lines;
  std::map<std::pair<std::string, int>, size_t> places;
  for (size_t column = 0; column < columns.size(); ++column) {
    std::map<std::string, int> uses;
    for (const Cost& cost : columns[column]->results.costs.rows) {
      const auto [place, is_new] = places.try_emplace({cost.name, uses[cost.name]++}, lines.size());
      if (is_new) lines.emplace_back(columns.size());
      lines[place->second][column] = &cost;
    }
  }
  return lines;
}

Estimate change_of(const Cost& before, const Cost& after, bool is_same_cpu) {
  const bool has_reference = is_same_cpu && before.reference > 0 && after.reference > 0;
  // For one thread the reference follows the core's clock exactly. For several it is the time that
  // a line takes between their CPUs, which is as noisy as they are.
  const bool knows_clock = has_reference && after.cpus.size() == 1;
  const double wander = knows_clock ? 1 : 1.1;
  Estimate ratio = estimate_ratio(after.for_ratio(knows_clock), before.for_ratio(knows_clock));
  const double machine = has_reference ? after.reference / before.reference : 1;
  if (machine > wander) ratio.low /= machine;
  if (machine < 1 / wander) ratio.high /= machine;
  return ratio;
}

Strings mismatches_between(const Column& first, const Column& second) {
  Strings found;
  const auto compare = [&](const char* what, const std::string& one, const std::string& other) {
    const auto or_none = [](const std::string& text) { return text.empty() ? "none" : text; };
    if (one != other)
      found.push_back(fmt::format("The {} differ: {} has {}, and {} has {}.", what, first.label,
                                  or_none(one), second.label, or_none(other)));
  };
  const runtime::Host& a = first.results.machine;
  const runtime::Host& b = second.results.machine;
  compare("machines' CPUs", a.cpu, b.cpu);
  if (a.cpu == b.cpu) compare("machines' microcodes", a.microcode, b.microcode);
  compare("machines' sizes", counted(a.cpus, a.is_virtual ? "virtual CPU" : "CPU"),
          counted(b.cpus, b.is_virtual ? "virtual CPU" : "CPU"));
  compare("kernels", a.kernel, b.kernel);
  compare("governors", a.governor, b.governor);
  std::set<std::pair<std::string, std::string>> compilers = {
      {first.results.costs.compiler, second.results.costs.compiler}};
  Strings recoded;
  for (const LinedUpCost& line : line_up_costs({&first, &second})) {
    if (line[0] == nullptr || line[1] == nullptr) continue;
    const Cost& one = *line[0];
    const Cost& other = *line[1];
    if (!one.compiler.empty() && !other.compiler.empty())
      compilers.emplace(one.compiler, other.compiler);
    if (one.instructions != other.instructions ||
        (!one.code.empty() && !other.code.empty() && one.code != other.code))
      recoded.push_back(one.name);
  }
  for (const auto& [one, other] : compilers) compare("compilers", one, other);
  if (!recoded.empty()) {
    found.push_back(
        "The instructions differ in " + recoded[0] +
        (recoded.size() > 1 ? " and " + group_digits(recoded.size() - 1) + " more." : "."));
  }
  return found;
}

size_t CostVerdict::count(CostChange::Kind kind) const {
  return std::ranges::count(changes, kind, &CostChange::kind);
}

int CostVerdict::exit_status() const {
  if (count(CostChange::Kind::kRose) > 0) return 1;
  return refused.empty() ? 0 : 2;
}

CostVerdict judge_costs(const std::vector<Column>& columns, double threshold) {
  const std::vector<const Column*> runs = those_with_costs(columns);
  if (runs.size() != 2) {
    throw Error(
        "--fail-above needs the costs of two runs, the old and then the new, and there are " +
        std::to_string(runs.size()) + "; make them with fenceline bench --out");
  }
  const Results& before = runs[0]->results;
  const Results& after = runs[1]->results;
  CostVerdict verdict{.threshold = threshold, .mismatches = mismatches_between(*runs[0], *runs[1])};
  std::set<std::string> refused(before.costs.refused.begin(), before.costs.refused.end());
  refused.insert(after.costs.refused.begin(), after.costs.refused.end());
  verdict.refused = {refused.begin(), refused.end()};
  for (const LinedUpCost& line : line_up_costs(runs)) {
    if (line[0] != nullptr && line[1] != nullptr) {
      const Estimate ratio = change_of(*line[0], *line[1], before.machine.cpu == after.machine.cpu);
      verdict.changes.push_back({line[0], line[1], ratio, kind_of(ratio, threshold)});
    } else if (const std::string title = line[line[0] == nullptr ? 1 : 0]->title();
               !refused.contains(title)) {
      (line[0] == nullptr ? verdict.added : verdict.missing).push_back(title);
    }
  }
  if (verdict.changes.empty() && verdict.refused.empty())
    throw Error("the two runs have no cost in common");
  std::ranges::stable_sort(verdict.changes, {}, [](const CostChange& each) {
    return std::pair(each.kind, -std::abs(std::log(each.ratio.value)));
  });
  return verdict;
}

std::string cost_verdict_json(const CostVerdict& verdict) {
  using namespace runtime;
  return json_object({json_member("threshold", json_number(verdict.threshold)),
                      json_member("changes", json_array(verdict.changes, change_json)),
                      json_member("refused", json_array(verdict.refused, json_string)),
                      json_member("missing", json_array(verdict.missing, json_string)),
                      json_member("warnings", json_array(verdict.mismatches, json_string))});
}

}  // namespace fenceline
