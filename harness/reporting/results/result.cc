#include "reporting/results/result.h"

#include <algorithm>
#include <array>
#include <set>

#include "base/installation.h"

namespace fenceline {

std::string_view name_of(Status status) {
  constexpr std::array kNames = {"ok", "skipped", "error"};
  return kNames.at(static_cast<size_t>(status));
}

std::vector<runtime::StateCount> TestResult::unseen() const {
  std::set<std::string_view> seen;
  for (const runtime::StateCount& row : report.tally.states) seen.insert(row.state);
  std::vector<runtime::StateCount> rest = allowed;
  std::erase_if(rest, [&](const runtime::StateCount& row) { return seen.contains(row.state); });
  return rest;
}

Quantifier finding_of(Quantifier quantifier, std::optional<Observation> stated) {
  if (stated == Observation::kNever) return Quantifier::kForbidden;
  return stated == Observation::kAlways ? Quantifier::kForall : quantifier;
}

uint64_t TestResult::count_of(runtime::Verdict verdict) const {
  uint64_t total = 0;
  for (const runtime::StateCount& row : report.tally.states)
    total += row.verdict == verdict ? row.count : 0;
  return total;
}

uint64_t TestResult::counted() const {
  uint64_t total = 0;
  for (const runtime::StateCount& row : report.tally.states) total += row.count;
  return total;
}

bool TestResult::has_finding() const {
  return std::ranges::any_of(report.tally.states,
                             [&](const runtime::StateCount& row) { return rules_out(row); });
}

Strings reproduce_command(const TestResult& result) {
  if (result.report.sightings.empty() || result.stored_in.empty() || result.text.empty()) return {};
  return {shell_word(own_program()), "run", shell_word(result.stored_in),
          "--time " + std::to_string(seconds_to_reproduce(result.report)) + "s"};
}

int exit_status(const TestResult& result) {
  if (result.status == Status::kError) return result.report.failed_assert ? 1 : 2;
  return result.has_finding() ? 1 : 0;
}

std::string with_thread_names(const std::string& text, const Strings& names) {
  std::string result;
  for (size_t at = 0, end = 0; at < text.size(); at = end) {
    for (end = at + 1; is_word(text[at]) && end < text.size() && is_word(text[end]);) ++end;
    const std::string word = text.substr(at, end - at);
    const size_t thread =
        is_number(word) && word.size() < 3 && text[end] == ':' ? std::stoul(word) : names.size();
    result += thread < names.size() && !names[thread].empty() ? names[thread] : word;
  }
  return result;
}

}  // namespace fenceline
