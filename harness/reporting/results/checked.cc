#include "reporting/results/checked.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/source_text.h"

namespace fenceline {

std::string promise_note_of(const Checked& checked) {
  if (!checked.promise_note) return "";
  if (const auto* why = std::get_if<Unknown>(&*checked.promise_note)) return describe(*why);
  return std::array{"there are too many states to compare", "the program has a race",
                    "not all the states of the code are known"}
      .at(static_cast<size_t>(std::get<Checked::Excuse>(*checked.promise_note)));
}

std::vector<Sketch> sketches_of(const Checked& checked) {
  std::vector<Sketch> all;
  for (const Exhibit& exhibit : checked.explanation) {
    if (exhibit.execution) all.push_back(sketch_of({exhibit}, checked.model));
  }
  for (size_t i = 0; checked.details && i < checked.details->reports.size(); ++i)
    all.push_back(sketch_of(checked.details->reports[i], checked.thread_names, checked.file));
  std::erase_if(all, [](const Sketch& each) { return each.events.empty(); });
  for (Sketch& each : all) each.title = with_thread_names(each.title, checked.thread_names);
  return all;
}

Strings state_violations_of(const Checked& checked) {
  Strings lines;
  const auto holding = std::ranges::count_if(
      checked.states, [](const runtime::StateCount& row) { return row.positive; });
  const auto failing = std::ssize(checked.states) - holding;
  if (checked.quantifier == Quantifier::kForbidden && holding > 0)
    lines.push_back(fmt::format("The forbidden state is ALLOWED by {}{}.", checked.model,
                                on_cpus(checked.needs, checked.lacks)));
  if (checked.quantifier == Quantifier::kForall && failing > 0 && !checked.is_of_assertions)
    lines.push_back(fmt::format("The forall can FAIL: {} allows {} state{} without it{}.",
                                checked.model, failing, failing == 1 ? "" : "s",
                                on_cpus(checked.needs, checked.lacks)));
  return lines;
}

Strings violations_of(const Checked& checked) {
  Strings lines = state_violations_of(checked);
  for (const Finding& finding : checked.findings) {
    if (finding.kind() != Finding::Kind::kAssert) continue;
    const Culprit& culprit = finding.culprit;
    std::string place = "thread " + thread_name(culprit.thread, checked.thread_names);
    if (culprit.role == Culprit::Role::kConstructor) place = "the state's constructor";
    if (culprit.role == Culprit::Role::kDestructor) place = "the state's destructor";
    lines.push_back(fmt::format("The assert at {} can FAIL in {}{}.", culprit.where.spell(), place,
                                on_cpus(finding.needs, finding.lacks)));
  }
  return lines;
}

void keep_examples(Checked& checked) {
  std::set<bool> kinds;
  std::erase_if(checked.states,
                [&](const runtime::StateCount& row) { return !kinds.insert(row.positive).second; });
  checked.states.shrink_to_fit();
  checked.has_only_examples = true;
}

bool Checked::has(Finding::Kind kind) const {
  return std::ranges::count(findings, kind, &Finding::kind) > 0;
}

std::vector<EventView> Checked::hangs() const {
  const auto hang = std::ranges::find(findings, Finding::Cause::kEndlessLoop, &Finding::cause);
  return hang == findings.end() ? std::vector<EventView>{} : hang->events;
}

bool Checked::is_violable() const { return !violations_of(*this).empty(); }

std::vector<Diagnostic> mismatches_of(const Checked& checked) {
  std::vector<Diagnostic> messages;
  if (!checked.broken.empty()) {
    messages.push_back({fmt::format("{}: the {} code can end in {}, which {} forbids", checked.name,
                                    name_of(checked.arch), checked.broken[0], checked.promise),
                        checked.file});
  }
  for (const Checked::Expected& each : checked.expected) {
    if (each.passes()) continue;
    const std::string found = each.gap
                                  ? "the search is not complete, because " + describe(*each.gap)
                                  : "it is '" + name_of(each.found) + "'";
    messages.push_back(
        Error(each.where, fmt::format("{} expects {}'{}' under {}, but {}", checked.name,
                                      each.topic().empty() ? "" : each.topic() + "to be ",
                                      name_of(each.wanted), each.model, found))
            .in(checked.file));
  }
  return messages;
}

}  // namespace fenceline
