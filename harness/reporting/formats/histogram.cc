#include "reporting/formats/histogram.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/quantity.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/standing.h"
#include "runtime/machine_text.h"

namespace fenceline {
namespace {

using runtime::StateCount;

constexpr size_t kMostRows = 64;
constexpr size_t kBarWidth = 24;
constexpr size_t kLeastBar = 4;

std::string heading(const TestResult& result, const Style& style) {
  std::string text = heading_line(result.title(), result.file, style);
  if (result.emulated)
    text += "  " + style.notable("[" + result.arch + ", " + result.venue() + "]");
  return text + "\n";
}

std::string table(const TestResult& result, const Style& style) {
  std::vector<StateCount> rows = rows_to_show(result);
  for (StateCount& row : rows) row.state = with_thread_names(row.state, result.thread_names);
  size_t state_width = 0;
  size_t verdict_width = 0;
  uint64_t largest = 1;
  for (const StateCount& row : rows) {
    state_width = std::max(state_width, row.state.size());
    if (row.verdict != runtime::Verdict::kUnknown)
      verdict_width = std::max(verdict_width, verdict_word(row).size() + 2);
    largest = std::max(largest, row.count);
  }
  const uint64_t counted = result.counted();
  // A state too long to share a line with its numbers goes above them.
  const size_t numbers_width = group_digits(largest).size() + verdict_width + 13;
  const bool is_stacked = 4 + state_width + numbers_width > style.width;
  if (is_stacked) state_width = 2;
  const size_t room = style.width - std::min(style.width, 4 + state_width + numbers_width);
  const int bar_width = room < kLeastBar ? 0 : static_cast<int>(std::min(room, kBarWidth));
  std::string text;
  for (const StateCount& row : rows) {
    const bool marked = row.positive && result.quantifier != Quantifier::kNone;
    std::string line = fmt::format(
        "  {} {:<{}}  {:>{}}  {:>7}  {:<{}}{}", marked ? '*' : ' ',
        is_stacked ? row.state + "\n      " : row.state, state_width, group_digits(row.count),
        group_digits(largest).size(), format_share(row.count, counted), verdict_word(row),
        verdict_width,
        style.bar(static_cast<double>(row.count) / static_cast<double>(largest), bar_width));
    if (result.rules_out(row)) {
      line = style.alarm(line);
    } else if (row.verdict == runtime::Verdict::kWeak) {
      line = style.notable(line);
    } else if (marked) {
      line = style.bold(line);
    }
    text += line + "\n";
  }
  if (const size_t hidden = result.report.tally.states.size() - rows.size(); hidden > 0) {
    text += fmt::format("    and {} more states, which --json lists\n", group_digits(hidden));
  }
  return text;
}

// Where it failed matters if the fault may be the machine's.
std::string whereabouts(const TestResult& result, const Style& style) {
  const auto is_local = [](const runtime::Attribution& each) {
    return each.follows < runtime::Attribution::Follows::kNone;
  };
  const bool is_forbidden = result.count_of(runtime::Verdict::kForbidden) > 0;
  if (!is_forbidden && std::ranges::none_of(result.report.attributions, is_local)) return "";
  if (result.simulated)
    return fmt::format("  To reproduce it, give the same program --seed {}.\n", result.seed);
  std::string text;
  for (const std::string& line : sightings_of(result)) text += paragraph(line, 2, style.width);
  const Strings command = reproduce_command(result);
  if (command.empty()) return text;
  return text + "  To reproduce it:" +
         (style.width == Style::kEndless ? " " + join(command, " ") + "\n"
                                         : "\n" + command_lines(command, 4, style.width));
}

std::string judgement(const TestResult& result, const Style& style) {
  constexpr size_t kMostUnseen = 8;
  std::string text;
  const std::vector<StateCount> unseen = result.unseen();
  if (!unseen.empty()) text += "  Allowed by " + result.judges(" and ") + ", but not seen:\n";
  for (size_t i = 0; i < std::min(unseen.size(), kMostUnseen); ++i) {
    const bool marked = unseen[i].positive && result.quantifier != Quantifier::kNone;
    text += fmt::format("  {} {}  {}\n", marked ? '*' : ' ',
                        with_thread_names(unseen[i].state, result.thread_names),
                        verdict_word(unseen[i]));
  }
  if (unseen.size() > kMostUnseen)
    text += fmt::format("    and {} more\n", unseen.size() - kMostUnseen);
  if (!result.model_note.empty()) {
    text += paragraph(doubt_of(result), 2, std::min<size_t>(style.width, 80));
    if (result.allowed.empty() && result.count_of(runtime::Verdict::kSequential) > 0)
      text += "  SC marks the states that whole threads gave, run one after another.\n";
  }
  if (result.stated)
    text += "  Its source states (this is not computed) that the condition holds " +
            name_of(result.stated) + ".\n";
  if (result.count_of(runtime::Verdict::kForbidden) > 0) {
    text += "  " +
            style.alarm(fmt::format("A state that {} forbids was seen{}.", result.judges(" or "),
                                    result.where())) +
            "\n";
  }
  return text + whereabouts(result, style);
}

std::string never_seen(const TestResult& result, const std::string& what, const Style& style) {
  const uint64_t counted = result.counted();
  if (counted == 0) return "  No iteration was counted.\n";
  // A screen has the rest once, from the glossary.
  if (style.width != Style::kEndless)
    return fmt::format("  {}: its rate is below {:.1e} at 95% confidence.\n", what,
                       upper_bound_on_rate(counted));
  return fmt::format(
      "  {}: its rate is below {:.1e} at 95% confidence, if iterations were\n"
      "  independent. They are not, so other conditions may still show it.\n",
      what, upper_bound_on_rate(counted));
}

std::string conclusion(const TestResult& result, const Style& style) {
  const uint64_t counted = result.counted();
  const uint64_t positive = result.report.tally.positive;
  const bool is_forall = result.quantifier == Quantifier::kForall;
  const uint64_t hits = is_forall ? counted - positive : positive;
  const std::string stated = fmt::format("{} {}", name_of(result.quantifier),
                                         with_thread_names(result.condition, result.thread_names));
  if (result.quantifier == Quantifier::kNone) return "";
  if (hits == 0) {
    return "  * " + stated + "\n" +
           never_seen(result, is_forall ? "No exception seen" : "Never seen", style);
  }
  const std::string how_often = fmt::format("{} time{} ({})", group_digits(hits),
                                            hits == 1 ? "" : "s", format_share(hits, counted));
  if (finding_of(result.quantifier, result.stated) != result.quantifier && result.has_finding()) {
    return "  * " + stated + ": " + style.alarm("seen " + how_often + ", AGAINST ITS SOURCE") +
           "\n";
  }
  if (result.quantifier == Quantifier::kExists)
    return "  * " + stated + ": seen " + how_often + "\n";
  return "  * " + stated + ": " + style.alarm("VIOLATED " + how_often) + "\n";
}

// A state has a thread's failed assert as 1:assert=LINE.
std::string failed_assertions(const TestResult& result, const Style& style) {
  std::map<std::string, uint64_t> counts;
  for (const StateCount& row : result.report.tally.states) {
    for (const std::string& part : row.fails_assert ? words(row.state) : Strings{}) {
      if (part.find(":assert=") != std::string::npos && !part.ends_with("=0;"))
        counts[part] += row.count;
    }
  }
  std::string text;
  for (const auto& [part, count] : counts) {
    const std::string named = with_thread_names(part, result.thread_names);
    text += "  " +
            style.alarm(fmt::format("The assert at line {} FAILED in thread {}, {} time{}.",
                                    split(split(part, '=')[1], ';')[0], split(named, ':')[0],
                                    group_digits(count), count == 1 ? "" : "s")) +
            "\n";
  }
  return text;
}

std::string circumstances(const TestResult& result, const Style& style) {
  const runtime::Report& report = result.report;
  const runtime::Tally& tally = report.tally;
  std::string text = fmt::format("  {} iterations in {}", group_digits(tally.iterations),
                                 format_seconds(tally.seconds));
  // An emulator's speed says nothing about the architecture.
  if (tally.seconds > 0 && !result.emulated) {
    text += fmt::format(" ({}/s)",
                        format_magnitude(static_cast<double>(tally.iterations) / tally.seconds));
  }
  if (!result.filter.empty()) {
    text += fmt::format(", {} dropped by the filter",
                        group_digits(tally.iterations - result.counted()));
  }
  text += fmt::format(", seed {}\n", result.seed);
  // An outcome that was not seen had its chance only in those.
  if (report.can_tell_overlap && hits_of(result) == 0) {
    text += report.overlapped == 0
                ? "  " + style.notable("None of them shows that the threads overlapped.") + "\n"
                : fmt::format("  The threads overlapped in at least {} of them ({}).\n",
                              group_digits(report.overlapped),
                              format_share(report.overlapped, tally.iterations));
  }
  if (result.scenarios > 0)
    text += fmt::format("  They took turns among {}.\n", counted(result.scenarios, "scenario"));
  for (const runtime::PlacementReport& placement : report.placements) {
    if (report.placements.size() == 1) break;
    text += fmt::format("    {:<15} {:>3} at once, {:>7} iterations, {} met the condition\n",
                        placement.kind, placement.copies,
                        format_magnitude(static_cast<double>(placement.tally.iterations)),
                        group_digits(placement.tally.positive));
    if (!placement.core_kind.empty()) text += "      on " + placement.core_kind + "\n";
  }
  if (report.coverage.size() > 1 || totals_of(report.coverage).pairs > 1) {
    runtime::CoverageSum covered;
    covered.add(report);
    text += paragraph(covered.text(), 2, style.width);
  }
  if (!report.stress.empty())
    text += paragraph(runtime::stress_text(report.stress), 2, style.width);
  for (const std::string& caveat : caveats_of(result)) text += "  " + style.notable(caveat) + "\n";
  return text;
}

}  // namespace

std::vector<StateCount> rows_to_show(const TestResult& result) {
  std::vector<StateCount> rows = result.report.tally.states;
  if (result.scenarios > 0) {
    constexpr size_t kMostHistories = 6;
    std::ranges::stable_sort(
        rows, {}, [](const StateCount& row) { return std::pair(row.positive, row.state.size()); });
    rows.resize(std::min(rows.size(), kMostHistories));
  }
  if (rows.size() <= kMostRows) return rows;
  const auto rank = [&](const StateCount& row) {
    return std::tuple(result.rules_out(row), row.positive, row.count);
  };
  std::stable_sort(rows.begin(), rows.end(),
                   [&](const StateCount& a, const StateCount& b) { return rank(a) > rank(b); });
  rows.resize(kMostRows);
  return rows;
}

std::string verdict_word(const StateCount& row) {
  constexpr std::array kWords = {"", "SC", "weak", "FORBIDDEN"};
  return kWords.at(static_cast<size_t>(row.verdict));
}

Strings caveats_of(const TestResult& result) {
  const runtime::Report& report = result.report;
  Strings caveats;
  const auto add = [&](bool applies, const std::string& caveat) {
    if (applies) caveats.push_back(caveat);
  };
  add(report.oversubscribed,
      "Oversubscribed: the threads outnumber the CPUs, so \"never seen\" proves little.");
  add(result.has_too_few(), "Too few iterations to mean much; give it more with --time or -n.");
  add(report.cpu_quota > 0,
      fmt::format("Throttled: a CPU quota of {:g} stops the threads now and then.",
                  report.cpu_quota));
  add(report.cpus_at_once > 0,
      fmt::format("Crowded: only {} CPU{} could run at once, so the copies took turns.",
                  report.cpus_at_once, report.cpus_at_once == 1 ? "" : "s"));
  add(!result.stand_ins.empty(),
      "Stronger than written, so an allowed state may be out of reach: " +
          join(result.stand_ins, ", and ") + ".");
  add(result.simulated, "Simulated: the times and the ordering are a model's, not hardware's.");
  add(result.emulated && !result.simulated,
      "Emulated: this tests the code, and says nothing about real hardware.");
  add(!report.pinning_problem.empty(), "Not pinned: " + report.pinning_problem + ".");
  add(report.ended_early, "Ended by --until, so its rates are those of an untuned start.");
  add(report.interrupted, "Interrupted before the end of its budget.");
  return caveats;
}

Strings sightings_of(const TestResult& result) {
  constexpr size_t kMostSightings = 4;
  const std::vector<runtime::Sighting>& all = result.report.sightings;
  Strings lines;
  for (size_t i = 0; i < std::min(all.size(), kMostSightings); ++i) {
    const std::string state = with_thread_names(all[i].state, result.thread_names);
    lines.push_back(fmt::format(
        "{} came {}.", state.empty() ? "The failed assert" : state.substr(0, state.size() - 1),
        sighting_text(all[i])));
  }
  if (all.size() > kMostSightings)
    lines.push_back(
        fmt::format("The stored result has {} more sightings.", all.size() - kMostSightings));
  for (const runtime::Attribution& each : result.report.attributions)
    lines.push_back(attribution_text(each));
  return lines;
}

std::string doubt_of(const TestResult& result) {
  if (result.model_note.empty()) return "";
  return fmt::format("What {} forbids is unknown: {}.", result.model, result.model_note);
}

double upper_bound_on_rate(uint64_t trials) {
  return -std::expm1(std::log(0.05) / static_cast<double>(trials));
}

std::string format_share(uint64_t count, uint64_t total) {
  const double share = total == 0 ? 0 : static_cast<double>(count) / static_cast<double>(total);
  if (count > 0 && share < 1e-4) return fmt::format("{:.1e}", share);
  // Only all of them is 100%.
  return fmt::format("{:.2f}%", count < total ? std::min(100 * share, 99.99) : 100 * share);
}

std::string histogram_text(const TestResult& result, const Style& style) {
  std::string text = heading(result, style);
  if (result.status == Status::kSkipped) return text + "  Skipped: " + result.message.text() + "\n";
  if (result.report.tally.iterations > 0) {
    text += table(result, style) + judgement(result, style) + conclusion(result, style) +
            failed_assertions(result, style) + circumstances(result, style);
  }
  if (result.status == Status::kOk && result.report.tally.iterations == 0)
    text += "  " + style.notable("No iteration was run.") + "\n";
  if (result.status == Status::kError)
    text += "  " + style.alarm("Error: ") + result.message.text() + "\n";
  return text;
}

}  // namespace fenceline
