#include "reporting/formats/checked_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>

#include "base/quantity.h"
#include "reporting/formats/comparison_text.h"
#include "reporting/formats/source_verdict_text.h"
#include "reporting/formats/structure_text.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/explanation_text.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

// Asserts, races and hangs have words of their own.
bool is_misuse(const Finding& finding) { return finding.kind() >= Finding::Kind::kCrash; }

std::string misuse_title(Finding::Kind kind) {
  if (kind == Finding::Kind::kCrash) return "CRASH";
  if (kind == Finding::Kind::kHistory) return "give a wrong HISTORY";
  return kind == Finding::Kind::kFreed ? "use FREED memory" : "use UNINITIALISED memory";
}

std::string trim_end(std::string text) {
  remove_suffix(text, "\n");
  return text;
}

}  // namespace

std::string verdict_cell(const Checked& checked, const Style& style) {
  if (checked.status != Status::kOk) return checked.status == Status::kError ? "error" : "-";
  std::string text = name_of(checked.observation);
  if (checked.quantifier == Quantifier::kNone && !checked.lacks_verdict())
    text = fmt::format("{} state{}", checked.states.size(), checked.states.size() == 1 ? "" : "s");
  if (checked.has_no_condition() && !checked.lacks_verdict())
    text = checked.findings.empty() ? "no finding" : counted(checked.findings.size(), "finding");
  if (checked.is_partial() && !checked.lacks_verdict()) text += "?";
  if (!checked.hangs().empty()) text += ", can hang";
  const bool is_wrong = checked.is_violable() || !mismatches_of(checked).empty() ||
                        std::ranges::any_of(checked.findings, is_misuse);
  return is_wrong ? style.alarm(text + "!") : text;
}

namespace {

std::string summary_row(const Checked& checked) {
  if (checked.status != Status::kOk) return checked.status == Status::kSkipped ? "(skipped)" : "";
  return checked.quantifier == Quantifier::kNone && !checked.lacks_verdict()
             ? "(it has none)"
             : name_of(checked.observation);
}

bool expects(const Checked& checked, Expectation::Of of) {
  return std::ranges::any_of(checked.expected, [&](const Checked::Expected& each) {
    return each.of == of && each.model == checked.model && each.passes();
  });
}

}  // namespace

std::string attention_for(const Checked& checked) {
  Strings parts;
  if (checked.status != Status::kOk) return "";
  if (!mismatches_of(checked).empty()) parts.emplace_back("not what it expects");
  if (checked.is_violable() && !expects(checked, Expectation::Of::kCondition))
    parts.emplace_back("what it rules out is allowed");
  if (checked.has(Finding::Kind::kRace) && !expects(checked, Expectation::Of::kRaces))
    parts.emplace_back("has a race");
  if (!checked.hangs().empty() && !expects(checked, Expectation::Of::kHangs))
    parts.emplace_back("can hang");
  for (const Finding::Kind kind : {Finding::Kind::kCrash, Finding::Kind::kFreed,
                                   Finding::Kind::kUninitialised, Finding::Kind::kHistory}) {
    if (checked.has(kind)) parts.push_back("can " + lower_case(misuse_title(kind)));
  }
  if (checked.reason && !(checked.structure && checked.structure->failure))
    parts.push_back((checked.lacks_verdict() ? "unknown, because " : "incomplete, because ") +
                    describe(*checked.reason));
  if (checked.has(Finding::Kind::kHang) && checked.details && checked.hangs().empty())
    parts.emplace_back("can deadlock");
  if (checked.of_source && !checked.of_source->findings.empty())
    parts.emplace_back("has a finding in its source");
  if (!checked.too_large_for.empty()) parts.push_back("too large for " + checked.too_large_for);
  if (checked.has_strayed && !checked.lacks_verdict())
    parts.push_back(std::string("assumed: ") + kStrayingFails);
  return join(parts, "; ");
}

namespace {

std::string state_rows(const Checked& checked) {
  std::string text;
  for (const runtime::StateCount& row : checked.states) {
    if (row.state.empty()) continue;  // nothing is observed
    text += (row.positive && checked.quantifier != Quantifier::kNone ? "  * " : "    ") +
            with_thread_names(row.state, checked.thread_names) + "\n";
  }
  return text;
}

// What the model allows, if there is a verdict.
std::string verdict_line(const Checked& checked, const Style& style) {
  if (checked.is_program()) {
    return paragraph(
        fmt::format(
            "Under {}: {} in the {} code, after {}.", checked.model,
            checked.findings.empty() ? "no finding" : counted(checked.findings.size(), "finding"),
            name_of(checked.arch), counted(checked.executions.value_or(0), "execution")),
        2, style.width);
  }
  std::string text =
      checked.has_only_examples
          ? fmt::format("  {} allows these, and too many more states to list", checked.model)
          : fmt::format("  {} allows {}{} state{}", checked.model,
                        checked.is_complete ? "" : "at least ", checked.states.size(),
                        checked.states.size() == 1 ? "" : "s");
  if (checked.arch) text += " of the " + name_of(checked.arch) + " code";
  if (checked.quantifier != Quantifier::kNone)
    text += fmt::format("; {} holds {}", with_thread_names(checked.condition, checked.thread_names),
                        style.bold(name_of(checked.observation)));
  return text + "\n";
}

std::string states_text(const Checked& checked, const Style& style) {
  std::string text = state_rows(checked);
  if (checked.lacks_verdict()) {
    if (!checked.states.empty())
      text += "  " + checked.model + " allows these, and may allow more\n";
    text += fmt::format("  Under {}: {}, because\n{}", checked.model,
                        style.notable("unknown (no verdict)"),
                        paragraph(describe(*checked.reason) + ".", 4, style.width));
  } else {
    text += verdict_line(checked, style);
    if (!checked.is_complete) {
      text += "  " + style.notable("The search is incomplete") + ", because\n" +
              paragraph(describe(*checked.reason) + ".", 4, style.width);
    }
  }
  return text;
}

std::string expectations_text(const Checked& checked, const Style& style) {
  Strings expected;
  for (const Checked::Expected& each : checked.expected) {
    expected.push_back(
        each.model + " " + each.topic() + (each.gap ? "unknown" : name_of(each.found)) +
        (each.passes() ? "" : style.alarm(" (expected " + name_of(each.wanted) + ")")));
  }
  return expected.empty()
             ? ""
             : paragraph("Checked against expect: " + join(expected, ", "), 2, style.width);
}

std::string source_text(const Checked& checked, bool explains, const Style& style) {
  std::string text = state_rows(checked);
  if (checked.observation && !checked.is_program()) text += verdict_line(checked, style);
  for (const std::string& line : state_violations_of(checked))
    text += style.alarm(paragraph(line, 2, style.width));
  return text + source_findings_text(checked, explains, style) +
         source_coverage_text(checked, style) + expectations_text(checked, style);
}

}  // namespace

std::string checked_summary(const std::vector<Checked>& all, const Strings& archs,
                            const Style& style) {
  const size_t targets = std::max<size_t>(archs.size(), 1);
  std::vector<Strings> counts = {{"the condition holds"}};
  for (size_t i = 0; i < targets; ++i) counts[0].push_back(archs.empty() ? "tests" : archs[i]);
  for (const std::string row :
       {"never", "sometimes", "always", "unknown", "(it has none)", "(skipped)"}) {
    std::vector<size_t> numbers(targets);
    for (size_t i = 0; i < all.size(); ++i)
      numbers[i % targets] += summary_row(all[i]) == row ? 1 : 0;
    if (numbers == std::vector<size_t>(targets)) continue;
    Strings& line = counts.emplace_back(Strings{row});
    for (const size_t number : numbers) line.push_back(std::to_string(number));
  }
  // By what is to be said, so that a reason that many tests share is given once.
  std::map<std::string, std::vector<std::pair<std::string, Strings>>> groups;
  for (const Checked& checked : all) {
    const std::string what = attention_for(checked);
    if (what.empty()) continue;
    auto& tests = groups[what];
    if (tests.empty() || tests.back().first != checked.name)
      tests.emplace_back(checked.name, Strings{});
    tests.back().second.push_back(name_of(checked.arch));
  }
  std::string text;
  for (const auto& [what, tests] : groups) {
    constexpr size_t kMostLines = 12;
    Strings names;
    for (const auto& [name, where] : tests)
      names.push_back(where.size() >= targets ? name : name + " (" + join(where, " ") + ")");
    text += listed(style.notable(upper_case(what.substr(0, 1)) + what.substr(1) + ":"), names,
                   kMostLines, style);
  }
  return text + (text.empty() ? "" : "\n") + aligned(counts, "lr", style.width) +
         "\nTo see a test's states, name it with --name; -v prints every test.\n";
}

std::string checked_text(const Checked& checked, bool explains, const Style& style) {
  std::string text = heading_line(checked.name, checked.file, style) + "\n";
  if (checked.status == Status::kSkipped)
    return text + "  Skipped: " + checked.message.text() + "\n";
  if (!checked.compiler.empty()) text += paragraph("Built by " + checked.compiler, 2, style.width);
  if (checked.structure) return text + structure_text(checked, explains, style);
  if (checked.details) return text + source_text(checked, explains, style);
  text += states_text(checked, style);
  const std::string cpus = on_cpus(checked.needs, checked.lacks);
  if (!cpus.empty() && checked.quantifier == Quantifier::kExists)
    text += paragraph(
        "The code picks its path as it runs, and meets the condition" + cpus.substr(1) + " only.",
        2, style.width);
  for (const std::string& line : violations_of(checked))
    text += style.alarm(paragraph(line, 2, style.width));
  for (const Finding& finding : checked.findings) {
    if (!is_misuse(finding)) continue;
    text += "  " + style.alarm("It can " + misuse_title(finding.kind()) + ":") + "\n" +
            paragraph(describe(finding) + ".", 4, style.width);
  }
  if (!checked.too_large_for.empty()) {
    text += "  " +
            style.notable(
                fmt::format("It is too large for {}, whose verdict may differ; raise --time-limit.",
                            checked.too_large_for)) +
            "\n";
  }
  if (!checked.hangs().empty() && !checked.always_deadlocks) {
    text += "  " + style.alarm("It can HANG, with a loop that repeats this for ever:") + "\n";
    for (const std::string& line : describe(checked.hangs(), checked.thread_names))
      text += "    " + line + "\n";
  }
  if (checked.has_strayed && !checked.lacks_verdict())
    text +=
        style.notable(paragraph(std::string("Assumed: ") + kStrayingFails + ".", 2, style.width));
  for (const Flag& flag : checked.flags) {
    text += "  " +
            style.notable(replace_all(flag.name, "-", " ") + (flag.events.empty() ? "" : ":")) +
            "\n";
    for (const std::string& event : describe(flag.events, checked.thread_names))
      text += "    " + event + "\n";
  }
  if (checked.has(Finding::Kind::kRace))
    text += "  " +
            style.alarm(
                "It has a RACE, so the model promises nothing, whatever the states above say.") +
            "\n";
  text += expectations_text(checked, style);
  if (checked.stated) {
    text += fmt::format("  Stated, not computed: {} says that it holds {}.\n",
                        checked.source.empty() ? "its source" : checked.source,
                        name_of(checked.stated));
  }
  const std::string maker = checked.compiler.empty() ? "The mapping" : "The compiler";
  if (!checked.promise.empty() && checked.broken.empty()) {
    text += !checked.promise_note
                ? "  " + maker + " keeps " + checked.promise + "'s promise.\n"
                : "  " + checked.promise + " promises nothing here: " + promise_note_of(checked) +
                      ".\n";
  }
  for (const std::string& state : checked.broken)
    text +=
        "  " +
        style.alarm(maker + " lets through " + state + " which " + checked.promise + " forbids.") +
        "\n";
  text += explanation_text(checked.explanation, checked.model, checked.thread_names);
  if (checked.is_of_outcome)
    text += why_allowed_text(checked.explanation, checked.model, checked.thread_names);
  if (!checked.of_source) return text;
  const Checked& source = *checked.of_source;
  if (source.status != Status::kOk)
    return text + paragraph("The source was not checked: " + source.message.text(), 2, style.width);
  text += "  " + style.bold("The source") + ", whatever the compiler or the machine:\n";
  return text + source_text(source, explains, style);
}

std::string checked_table(const std::vector<Checked>& all, const Strings& archs,
                          const Style& style) {
  std::vector<Strings> rows = {{"the condition holds"}};
  rows[0].insert(rows[0].end(), archs.begin(), archs.end());
  Strings legend;  // of the marks in the table
  Strings notes;
  const auto add = [](Strings& lines, const std::string& text) {
    if (!contains(lines, text)) lines.push_back(text);
  };
  Strings comparisons;
  for (size_t i = 0; i < all.size(); ++i) {
    const Checked& checked = all[i];
    if (checked.source_beside && i % archs.size() == 0)
      comparisons.push_back(comparison_text({&checked, archs.size()}, style));
    if (checked.source_beside) continue;
    if (i % archs.size() == 0) rows.push_back({checked.name});
    rows.back().push_back(verdict_cell(checked, style));
    if (checked.is_violable()) add(legend, "! ALLOWED, although the test rules it out");
    if (!mismatches_of(checked).empty()) add(legend, "! not what the test or its mapping expects");
    if (checked.is_partial() && !checked.lacks_verdict())
      add(legend, "? the search is incomplete, so more states may be allowed");
    for (const Finding& finding : checked.findings) {
      if (is_misuse(finding))
        add(notes, fmt::format("{} on {}:\n{}", checked.name, name_of(checked.arch),
                               trim_end(paragraph(describe(finding), 2, style.width))));
    }
    if (!checked.needs.empty() || !checked.lacks.empty())
      add(notes, fmt::format("{} on {}: only{}", checked.name, name_of(checked.arch),
                             on_cpus(checked.needs, checked.lacks).substr(1)));
    if (checked.has_strayed) add(notes, checked.name + ": " + kStrayingFails);
    if (checked.status == Status::kSkipped)
      add(legend, "- the test or the model is for another architecture");
    if (checked.lacks_verdict())
      add(notes,
          fmt::format("{} on {} is unknown, because\n{}", checked.name, name_of(checked.arch),
                      trim_end(paragraph(describe(*checked.reason), 2, style.width))));
  }
  notes.insert(notes.begin(), legend.begin(), legend.end());
  if (rows.size() > 1 || comparisons.empty())
    comparisons.push_back(aligned(rows, "l", style.width) +
                          (notes.empty() ? "" : "\n" + join(notes, "\n") + "\n"));
  return join(comparisons, "\n");
}

std::string checked_counts(const std::vector<Checked>& all) {
  std::string text;
  const auto count = [&](const char* what, const auto& is_one) {
    const auto number = std::ranges::count_if(all, is_one);
    if (number > 0) text += fmt::format("\n  {} {}", number, what);
  };
  count("with a forbidden state allowed", std::mem_fn(&Checked::is_violable));
  count("with a race", [](const Checked& each) { return each.has(Finding::Kind::kRace); });
  count("that can hang", [](const Checked& each) { return !each.hangs().empty(); });
  count("that can crash or misuse memory", [](const Checked& each) {
    return each.has(Finding::Kind::kCrash) || each.has(Finding::Kind::kFreed) ||
           each.has(Finding::Kind::kUninitialised);
  });
  count("with a wrong history",
        [](const Checked& each) { return each.has(Finding::Kind::kHistory); });
  count("with no verdict", std::mem_fn(&Checked::lacks_verdict));
  count("with a verdict from an incomplete search",
        [](const Checked& each) { return each.is_partial() && !each.lacks_verdict(); });
  count("with warnings", [](const Checked& each) { return !each.warnings.empty(); });
  return text;
}

}  // namespace fenceline
