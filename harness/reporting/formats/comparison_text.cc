#include "reporting/formats/comparison_text.h"

#include <algorithm>
#include <array>

#include "reporting/formats/text_table.h"
#include "reporting/results/finding_text.h"
#include "reporting/results/scenario_text.h"

namespace fenceline {
namespace {

bool is_faulty(const Checked& checked) {
  return checked.is_violable() || !checked.findings.empty();
}

bool is_cleared(const Checked& checked) {
  return checked.status == Status::kOk && checked.is_complete && !checked.lacks_verdict() &&
         !is_faulty(checked);
}

std::string name_in_comparison(const Checked& checked) {
  return checked.arch ? name_of(checked.arch) : "source";
}

std::string verdict_in_words(const Checked& checked, const Style& style) {
  constexpr std::array kDeeds = {
      "can fail an assert", "has a race",           "can hang",
      "can crash",          "can use freed memory", "can use uninitialised memory",
      "has a wrong history"};
  if (checked.status != Status::kOk) return checked.status == Status::kError ? "error" : "skipped";
  Strings parts;
  if (checked.quantifier != Quantifier::kNone) {
    parts.push_back(name_of(checked.observation) + on_cpus(checked.needs, checked.lacks));
  } else if (!checked.has_no_condition() && !checked.lacks_verdict()) {
    parts.push_back(std::to_string(checked.states.size()) +
                    (checked.states.size() == 1 ? " state" : " states"));
  }
  for (const Finding& finding : checked.findings) {
    const std::string deed = kDeeds.at(static_cast<size_t>(finding.kind()));
    if (!contains(parts, deed)) parts.push_back(deed);
  }
  if (parts.empty())
    parts.emplace_back(checked.is_complete && !checked.lacks_verdict() ? "no finding" : "unknown");
  // A structure's search ends at its smallest failure.
  if (!checked.is_complete && parts[0] != "unknown" &&
      !(checked.structure && checked.structure->failure))
    parts.emplace_back("incomplete");
  return is_faulty(checked) || !mismatches_of(checked).empty()
             ? style.alarm(join(parts, "; ") + "!")
             : join(parts, "; ");
}

std::string names_where(std::span<const Checked> machines, bool (*holds)(const Checked&)) {
  Strings names;
  for (const Checked& each : machines) {
    if (holds(each)) names.push_back(name_of(each.arch));
  }
  if (names.size() < 2) return join(names, "");
  return join({names.begin(), names.end() - 1}, ", ") + " and " + names.back();
}

bool shows_more_than(const Checked& one, const Checked& other) {
  return std::ranges::any_of(one.states, [&](const runtime::StateCount& row) {
    return std::ranges::count(other.states, row.state, &runtime::StateCount::state) == 0;
  });
}

std::string why_they_differ(const Checked& source, std::span<const Checked> machines) {
  const std::string safe = names_where(machines, is_cleared);
  const std::string faulty = names_where(machines, is_faulty);
  const auto is_weaker = [&](const Checked& each) { return shows_more_than(each, source); };
  const auto is_stronger = [&](const Checked& each) {
    return each.is_complete && shows_more_than(source, each);
  };
  if (source.has(Finding::Kind::kRace)) {
    return safe.empty()
               ? ""
               : "It races by the standard, but this compiler's code is safe on " + safe + ".";
  }
  if (is_faulty(source) && !safe.empty())
    return "The standard allows that, but this compiler's code for " + safe +
           " keeps more in order than the source asks for.";
  if (is_cleared(source) && !faulty.empty() && source.details->counts.always_notifies)
    return "The source is right by the standard. On " + faulty +
           ", libstdc++'s notify can miss a waiter after a store that is not seq_cst.";
  if (is_cleared(source) && (!faulty.empty() || std::ranges::any_of(machines, is_weaker)))
    return "The code does what " + source.model +
           " forbids of the source. That is a fault of the compiler or its library, or else load "
           "buffering of relaxed atomics.";
  if (source.status == Status::kOk && std::ranges::any_of(machines, is_stronger))
    return "Some machines keep more in order than the source asks for.";
  return "";
}

}  // namespace

std::string comparison_text(std::span<const Checked> machines, const Style& style) {
  const Checked& source = *machines[0].source_beside;
  std::vector<const Checked*> all = {&source};
  for (const Checked& each : machines) all.push_back(&each);
  std::vector<Strings> rows;
  // By what is to be said, so that what several have in common is said once.
  std::vector<std::pair<std::string, Strings>> notes;
  for (const Checked* each : all) {
    rows.push_back({name_in_comparison(*each), verdict_in_words(*each, style)});
    const std::string said = !each->findings.empty() ? describe(each->findings[0])
                             : each->reason          ? describe(*each->reason)
                                                     : each->message.text();
    if (said.empty()) continue;
    const auto note =
        std::ranges::find_if(notes, [&](const auto& other) { return other.first == said; });
    (note == notes.end() ? notes.emplace_back(said, Strings{}) : *note)
        .second.push_back(name_in_comparison(*each));
  }
  std::string text = heading_line(machines[0].name, machines[0].file, style) + "\n";
  if (machines[0].quantifier != Quantifier::kNone)
    text +=
        paragraph(with_thread_names(machines[0].condition, machines[0].thread_names) + " holds:", 2,
                  style.width);
  for (const std::string& line : split(aligned(rows, "l", style.width - 4), '\n'))
    text += line.empty() ? "" : "    " + line + "\n";
  if (const std::string why = why_they_differ(source, machines); !why.empty())
    text += paragraph(why, 2, style.width);
  for (const Checked* each : all) {
    if (each->structure && is_cleared(*each))
      text +=
          paragraph(name_in_comparison(*each) + ": " + extent_of(each->structure->coverage) + ".",
                    2, style.width);
  }
  for (const auto& [said, names] : notes)
    text += paragraph(join(names, ", ") + ": " + said + ".", 2, style.width);
  return text;
}

}  // namespace fenceline
