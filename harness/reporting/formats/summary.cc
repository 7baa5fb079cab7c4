#include "reporting/formats/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/quantity.h"
#include "reporting/formats/histogram.h"
#include "reporting/formats/text_table.h"
#include "runtime/machine_text.h"

namespace fenceline {
namespace {

std::string extent_of(const std::vector<TestResult>& results) {
  double iterations = 0;
  for (const TestResult& result : results)
    iterations += static_cast<double>(result.report.tally.iterations);
  std::string text = fmt::format("{} test{}, {} iterations", results.size(),
                                 results.size() == 1 ? "" : "s", format_magnitude(iterations));
  using Result = const TestResult&;
  const auto count = [&](const char* what, bool (*is_one)(Result)) {
    const auto number = std::ranges::count_if(results, is_one);
    if (number > 0) text += fmt::format("; {} {}", number, what);
  };
  count("skipped", [](Result each) { return each.status == Status::kSkipped; });
  count("oversubscribed", [](Result each) { return each.report.oversubscribed; });
  count("emulated",
        [](Result each) { return each.venue() == "emulated" && each.status == Status::kOk; });
  count("simulated", [](Result each) { return each.simulated; });
  count("without a whole verdict", [](Result each) { return !each.model_note.empty(); });
  count("with too few iterations", [](Result each) { return each.has_too_few(); });
  count("with warnings", [](Result each) { return !each.warnings.empty(); });
  count("interrupted", [](Result each) { return each.report.interrupted; });
  count("not pinned", [](Result each) { return !each.report.pinning_problem.empty(); });
  count("throttled by a CPU quota", [](Result each) { return each.report.cpu_quota > 0; });
  count("crowded", [](Result each) { return each.report.cpus_at_once > 0; });
  count("under stress", [](Result each) { return !each.report.stress.empty(); });
  return text;
}

// On one host there is nothing to say unless its violations follow some part of it.
Strings faults_of(const std::vector<TestResult>& results, size_t hosts) {
  struct Faults {
    size_t tests = 0;
    std::map<std::string, size_t> suspects;
  };
  std::map<std::string, Faults> by_host;
  for (const TestResult& result : results) {
    std::set<std::string> failed;
    for (const runtime::Sighting& each : result.report.sightings) failed.insert(each.host);
    for (const std::string& host : failed) ++by_host[host].tests;
    for (const runtime::Attribution& each : result.report.attributions) {
      if (each.follows < runtime::Attribution::Follows::kNone)
        ++by_host[each.host].suspects[runtime::suspect_text(each)];
    }
  }
  Strings sentences;
  for (const auto& [host, faults] : by_host) {
    if (hosts < 2 && faults.suspects.empty()) continue;
    std::string text = fmt::format("On {}, {} test{} violated", host, faults.tests,
                                   faults.tests == 1 ? " was" : "s were");
    for (const auto& [suspect, tests] : faults.suspects)
      text += fmt::format("; {} follow{} {}", tests, tests == 1 ? "s" : "", suspect);
    sentences.push_back(text + ".");
  }
  return sentences;
}

// The most frequent first.
Strings names_with(Standing standing, const std::vector<TestResult>& results) {
  std::vector<std::pair<double, std::string>> by_rate;
  for (const TestResult& result : results) {
    if (standing_of(result) != standing) continue;
    const uint64_t hits = hits_of(result);
    by_rate.emplace_back(
        -hit_rate(result),
        result.title() + (hits > 0 ? " " + format_share(hits, result.counted()) : ""));
  }
  std::sort(by_rate.begin(), by_rate.end());
  Strings names;
  for (auto& [rate, name] : by_rate) names.push_back(std::move(name));
  return names;
}

std::string painted(const std::string& text, Standing standing, const Style& style) {
  if (standing <= Standing::kError) return style.alarm(text);
  return standing == Standing::kSeen ? style.notable(text) : text;
}

}  // namespace

std::string listed(const std::string& title, const Strings& items, size_t most_lines,
                   const Style& style) {
  if (items.empty()) return "";
  Strings lines;
  size_t shown = 0;
  for (; shown < items.size(); ++shown) {
    if (lines.empty() || lines.back().size() + items[shown].size() + 2 > style.width) {
      if (lines.size() == most_lines) break;
      lines.emplace_back(" ");
    }
    lines.back() += " " + items[shown] + (shown + 1 < items.size() ? "," : "");
  }
  if (shown < items.size() && shown > 0)
    lines.push_back(fmt::format("  and {} more", items.size() - shown));
  lines.insert(lines.begin(), title);
  return join(lines, "\n") + "\n";
}

std::string standing_text(const TestResult& result) {
  const Standing standing = standing_of(result);
  const uint64_t hits = hits_of(result);
  std::string words = term_of(standing).words;
  if (hits == 0) return words;
  return words + (standing == Standing::kUnjudged ? ", seen " : ", ") +
         format_share(hits, result.counted());
}

std::string verdict_on(const StandingCounts& counts) {
  const auto count = [&](Standing standing) { return counts.at(static_cast<size_t>(standing)); };
  const size_t violations = count(Standing::kViolated);
  std::string verdict =
      violations == 1 ? "1 violation." : fmt::format("{} violations.", violations);
  if (violations == 0) {
    const size_t judged =
        count(Standing::kSeen) + count(Standing::kAllowed) + count(Standing::kForbidden);
    verdict = judged > 0 ? "No violations." : "No violations, but no model judged any test.";
  }
  if (const size_t errors = count(Standing::kError); errors > 0)
    verdict += fmt::format(" {} test{} could not be run.", errors, errors == 1 ? "" : "s");
  return verdict;
}

Summary summary_of(const std::vector<TestResult>& results) {
  Summary summary{"", extent_of(results), ""};
  size_t allowed = 0;
  size_t unseen = 0;
  runtime::CoverageSum covered;
  std::set<std::string> hosts;
  for (const TestResult& result : results) {
    covered.add(result.report);
    for (const runtime::Run& run : result.runs) hosts.insert(run.host);
    ++summary.counts.at(static_cast<size_t>(standing_of(result)));
    if (result.status != Status::kOk) continue;
    allowed += result.allowed.size();
    unseen += result.unseen().size();
  }
  summary.verdict = verdict_on(summary.counts);
  summary.coverage = covered.text();
  summary.faults = faults_of(results, hosts.size());
  if (allowed > 0)
    summary.states = fmt::format("{} of the {} allowed states were seen.",
                                 group_digits(allowed - unseen), group_digits(allowed));
  return summary;
}

std::string summary_text(const std::vector<TestResult>& results, const Style& style) {
  constexpr std::array<size_t, kStandings.size()> kMostLines = {6, 3, 3, 2, 0, 1, 1};
  const Summary summary = summary_of(results);
  const bool is_well = summary.counts[0] + summary.counts[1] == 0;
  std::string text = style.bold(summary.extent) + "\n" +
                     (is_well ? summary.verdict : style.alarm(summary.verdict)) +
                     (summary.states.empty() ? "" : " " + summary.states) + "\n";
  if (!summary.coverage.empty()) text += wrapped(summary.coverage, style.width);
  for (const std::string& sentence : summary.faults) text += wrapped(sentence, style.width);
  for (size_t i = 0; i < kStandings.size(); ++i) {
    const auto standing = static_cast<Standing>(i);
    std::string title = fmt::format("{}: {}", term_of(standing).words, summary.counts.at(i));
    title[0] = upper_case(title)[0];
    text += listed(painted(title, standing, style), names_with(standing, results), kMostLines.at(i),
                   style);
  }
  return text;
}

std::string one_line(const TestResult& result, const Style& style) {
  if (result.status == Status::kSkipped)
    return fmt::format("{:<34} skipped: {}\n", result.title(), result.message.text());
  std::string line =
      fmt::format("{:<34} {:>7}  {}", result.title(),
                  format_magnitude(static_cast<double>(result.report.tally.iterations)),
                  painted(standing_text(result), standing_of(result), style));
  if (result.has_too_few()) line += "  " + style.notable("too few");
  if (result.report.oversubscribed) line += "  " + style.faint("oversubscribed");
  return line + (result.emulated ? "  " + result.venue() + "\n" : "\n");
}

}  // namespace fenceline
