#include "results/checked.h"

#include <fmt/format.h>

#include <algorithm>

namespace fenceline {
namespace {

std::string thread_name(const Checked& checked, int thread) {
  return split(with_thread_names(std::to_string(thread) + ":", checked.thread_names), ':')[0];
}

}  // namespace

Strings violations_of(const Checked& checked) {
  Strings lines;
  const auto holding = std::count_if(checked.states.begin(), checked.states.end(),
                                     [](const runtime::StateCount& row) { return row.positive; });
  const auto failing = std::ssize(checked.states) - holding;
  if (checked.quantifier == Quantifier::kForbidden && holding > 0)
    lines.push_back(fmt::format("The forbidden state is ALLOWED by {}{}.", checked.model,
                                on_cpus(checked.needs, checked.lacks)));
  if (checked.quantifier == Quantifier::kForall && failing > 0 && !checked.is_of_assertions)
    lines.push_back(fmt::format("The forall can FAIL: {} allows {} state{} without it{}.",
                                checked.model, failing, failing == 1 ? "" : "s",
                                on_cpus(checked.needs, checked.lacks)));
  for (const Finding& finding : checked.findings) {
    if (finding.kind() != Finding::Kind::kAssert) continue;
    const Culprit& culprit = finding.culprit;
    std::string place = "thread " + thread_name(checked, culprit.thread);
    if (culprit.role == Culprit::Role::kConstructor) place = "the state's constructor";
    if (culprit.role == Culprit::Role::kDestructor) place = "the state's destructor";
    lines.push_back(fmt::format("The assert at {} can FAIL in {}{}.", culprit.where.spell(), place,
                                on_cpus(finding.needs, finding.lacks)));
  }
  return lines;
}

std::string name_of(std::optional<Observation> observation) {
  return observation ? std::string(name_of(*observation)) : "unknown";
}

bool Checked::has(Finding::Kind kind) const {
  return std::ranges::count(findings, kind, &Finding::kind) > 0;
}

Strings Checked::hangs() const {
  const auto hang = std::ranges::find(findings, Finding::Cause::kEndlessLoop, &Finding::cause);
  return hang == findings.end() ? Strings{} : hang->events;
}

bool Checked::is_violable() const { return !violations_of(*this).empty(); }

Strings mismatches_of(const Checked& checked) {
  Strings messages;
  if (!checked.broken.empty()) {
    messages.push_back(fmt::format("{}: {}: the {} code can end in {}, which {} forbids",
                                   checked.file, checked.name, checked.arch, checked.broken[0],
                                   checked.promise));
  }
  for (const Checked::Expected& each : checked.expected) {
    if (each.passes()) continue;
    const std::string found = each.gap
                                  ? "the search is not complete, because " + describe(*each.gap)
                                  : "it is '" + each.found + "'";
    messages.push_back(
        Error(each.where, fmt::format("{} expects {}'{}' under {}, but {}", checked.name,
                                      each.topic().empty() ? "" : each.topic() + "to be ",
                                      each.wanted, each.model, found))
            .describe(checked.file));
  }
  return messages;
}

}  // namespace fenceline
