// Conditions that could not come true on any machine, or that see only part of a value.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "checker/lint/rules.h"

namespace fenceline::lint {
namespace {

bool can_hold(const Evidence& evidence, const Flow& flow, const Formula& comparison) {
  const Question& question = evidence.test.question;
  const Values& values = flow.finals[comparison.observable];
  return values.is_any || std::ranges::any_of(values.known, [&](int64_t word) {
           const Value value =
               evidence.space.value_of(word, question.observed[comparison.observable].type);
           return question.holds(comparison, value, comparison.value);
         });
}

std::string choices(const Evidence& evidence, int observable) {
  constexpr size_t kMostListed = 6;
  const Type type = evidence.test.question.observed[observable].type;
  Strings spelt;
  for (const int64_t word : evidence.flow->finals[observable].known) {
    const std::string value = spell(evidence.space.value_of(word, type), type);
    if (!contains(spelt, value)) spelt.push_back(value);
  }
  if (spelt.empty() || spelt.size() > kMostListed) return "";
  const std::string last = spelt.back();
  spelt.pop_back();
  return "; it can only be " + (spelt.empty() ? "" : join(spelt, ", ") + " or ") + last;
}

void lint_value(const Evidence& evidence, const Formula& comparison,
                std::vector<Warning>& warnings) {
  if (comparison.kind != Formula::Kind::kWithValue || comparison.where.line == 0 ||
      can_hold(evidence, *evidence.flow, comparison))
    return;
  // A value that could justify itself is what a test of thin air asks about.
  const int64_t word = evidence.space.word_of(comparison.value);
  if (can_hold(evidence, trace_flow(*evidence.subject, evidence.space, word), comparison)) return;
  warnings.push_back({comparison.where, "nothing can make " +
                                            evidence.test.question.spell(comparison) +
                                            choices(evidence, comparison.observable)});
}

void lint_contradictions(const Question& question, const Formula& formula,
                         std::vector<Warning>& warnings) {
  std::map<int, const Formula*> equalities;
  for (const Formula& part : formula.operands) {
    lint_contradictions(question, part, warnings);
    if (formula.kind != Formula::Kind::kAnd || part.kind != Formula::Kind::kWithValue ||
        part.comparison != Formula::Comparison::kEqual)
      continue;
    const Formula* earlier = equalities.emplace(part.observable, &part).first->second;
    if (earlier->value == part.value) continue;
    warnings.push_back({part.where, fmt::format("{} and {} cannot both hold",
                                                question.spell(*earlier), question.spell(part))});
  }
}

// To herd, what has no type is an int.
void lint_width(const Evidence& evidence, int observable, std::vector<Warning>& warnings) {
  const Test& test = evidence.test;
  const Observable& item = test.question.observed[observable];
  if (!test.is_from_herd || test.is_portable() || item.type != Type{4} || item.name[0] == 'E' ||
      (item.is_register() && test.threads[item.thread].registers.at(item.name).type))
    return;
  for (const int64_t word : evidence.flow->finals[observable].known) {
    if (evidence.space.location_of(word) >= 0 || Type{4, word < 0}.wrap(word) == word) continue;
    warnings.push_back(
        {item.where,
         fmt::format(
             "{} can be {}, of which only 32 bits are seen; declare its type, as in uint64_t {}",
             item.label(), word, item.whole_label())});
    return;
  }
}

}  // namespace

void lint_condition(const Evidence& evidence, std::vector<Warning>& warnings) {
  const Question& question = evidence.test.question;
  const std::vector<Group>& groups = evidence.test.groups;
  const bool knows_values = evidence.flow && evidence.flow->is_whole &&
                            std::ranges::none_of(groups, [](const Group& group) {
                              return group.kind == Group::Kind::kStraddle;
                            });
  for (const Formula* formula : {&question.condition, &question.filter}) {
    lint_contradictions(question, *formula, warnings);
    for_each_comparison(*formula, [&](const Formula& comparison) {
      if (knows_values) lint_value(evidence, comparison, warnings);
    });
  }
  for (int i = 0; knows_values && warnings.empty() && i < std::ssize(question.observed); ++i)
    lint_width(evidence, i, warnings);
}

}  // namespace fenceline::lint
