#include "reporting/formats/triage_text.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/quantity.h"
#include "reporting/formats/text_table.h"
#include "reporting/results/explanation_text.h"
#include "runtime/machine_text.h"

namespace fenceline {
namespace {

constexpr size_t kPageWidth = 80;

std::string prose(const std::string& text) { return wrapped(text, kPageWidth) + "\n"; }

std::string bullet(const std::string& text) {
  return "-" + paragraph(text, 2, kPageWidth).substr(1);
}

std::string block(const std::string& text) { return "```\n" + text + "```\n\n"; }

std::string seen_text(const Experiment& experiment) {
  return fmt::format("{} in {}", counted(experiment.seen, "time"),
                     counted(experiment.iterations, "iteration"));
}

std::string rule_text(const Cause& cause) {
  const std::string axiom = fmt::format("the axiom '{}' of the {} model", cause.axiom, cause.model);
  if (cause.axiom.empty()) return "No order of the accesses gives those values, under any model.";
  if (!cause.ordering) return "It breaks " + axiom + ".";
  return fmt::format("It breaks {}, whose '{}' orders them: `{}`.", axiom, cause.ordering->relation,
                     cause.ordering->rule);
}

std::string trial_text(const Cause& cause) {
  if (cause.trial == Cause::Trial::kOtherMachine)
    return "It has not been shrunk, because triage did not run on the kind of machine that failed.";
  if (cause.trial == Cause::Trial::kDidNotFail) {
    return fmt::format(
        "It has not been shrunk, because it did not fail again in {} on {}. Run triage on the host "
        "that failed, with a longer --time.",
        counted(cause.plain.iterations, "iteration"), cause.tried_on.name);
  }
  std::string text = "It failed " + seen_text(cause.plain);
  if (cause.fenced)
    text += fmt::format(", and with `{}` added {}", cause.fence, seen_text(*cause.fenced));
  return text + ".";
}

std::string size_text(const Cause& cause) {
  const std::string origin =
      cause.instructions < cause.origin_instructions
          ? fmt::format("shrunk from the {} of {}", cause.origin_instructions, cause.origin)
          : "from " + cause.origin;
  return fmt::format("The smallest test has {} and {}, {}.",
                     counted(cause.smallest.threads.size(), "thread"),
                     counted(cause.instructions, "instruction"), origin);
}

std::string rivals_text(const Cause& cause) {
  Strings titles;
  for (const Ordering& each : cause.rivals) titles.push_back(title_of(each));
  return "Nothing here tells it from a fault in " + join(titles, ", or in ") + ".";
}

std::string repro_text(const Cause& cause) {
  if (!cause.repro_fails) return "repro.c has not been run.";
  return *cause.repro_fails ? "repro.c has shown it too."
                            : "repro.c did not show it in a short run, and may need a long one.";
}

std::string machine_line(const Violated& violated) {
  const runtime::Host& host = *violated.machine;
  const TestResult& result = *violated.result;
  Strings facts = {host.cpu};
  if (!host.microcode.empty()) facts.push_back("microcode " + host.microcode);
  facts.push_back(host.kernel);
  facts.push_back(counted(host.cpus, host.is_synthetic ? "made-up CPU" : "CPU") + " in " +
                  counted(host.packages, "package"));
  if (host.is_virtual) facts.emplace_back("a virtual machine");
  if (result.venue().empty()) return join(facts, "; ") + ".";
  return fmt::format("Not hardware: {} code{}. The system reports {}.", result.arch, result.where(),
                     join(facts, "; "));
}

std::string where_section(const Cause& cause) {
  constexpr size_t kMostPlaces = 10;
  std::set<std::string> machines;
  std::map<std::string, size_t> suspects;
  std::map<std::pair<std::string, std::vector<int>>, uint64_t> counts;
  std::set<std::string> stresses;
  for (const Violated& each : cause.tests) {
    const runtime::Report& report = each.result->report;
    machines.insert(machine_line(each));
    for (const runtime::Sighting& seen : report.sightings) {
      if (contains(each.states, seen.state)) counts[{seen.host, seen.cpus}] += seen.count;
    }
    for (const runtime::Attribution& found : report.attributions) {
      if (found.is_known()) ++suspects["On " + found.host + " it follows " + suspect_text(found)];
    }
    for (const auto& stress : report.stress) stresses.emplace(name_of(stress.first));
  }
  std::string text = "## Where\n\n";
  for (const std::string& machine : machines) text += bullet(machine);
  for (const auto& [suspect, tests] : suspects)
    text += bullet(suspect + ", in " + counted(tests, "test") + ".");
  if (!stresses.empty())
    text += bullet("Stress was on: " + join({stresses.begin(), stresses.end()}, ", ") + ".");
  std::vector<runtime::Sighting> places;
  for (const auto& [place, count] : counts)
    places.push_back({"", place.first, place.second, count});
  std::ranges::stable_sort(places, std::greater(), &runtime::Sighting::count);
  text += "\n" + prose("The CPUs have Linux's numbers, in the order of the threads. It was seen:");
  for (size_t i = 0; i < std::min(places.size(), kMostPlaces); ++i)
    text += bullet(sighting_text(places[i]));
  if (places.size() > kMostPlaces)
    text += bullet(fmt::format("in {} more ways", places.size() - kMostPlaces));
  return text + "\n";
}

std::string how_often_section(const Cause& cause) {
  constexpr size_t kMostListed = 20;
  std::vector<std::pair<uint64_t, const TestResult*>> rows;
  for (const Violated& each : cause.tests) {
    uint64_t seen = 0;
    for (const runtime::StateCount& row : each.result->report.tally.states)
      seen += contains(each.states, row.state) ? row.count : 0;
    rows.emplace_back(seen, each.result);
  }
  std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.first; });
  std::string text = "## How often\n\n" + prose(size_text(cause) + " " + trial_text(cause)) +
                     prose("The campaign saw it in " + counted(rows.size(), "test") + ":") +
                     "| test | seen | iterations |\n|---|--:|--:|\n";
  for (size_t i = 0; i < std::min(rows.size(), kMostListed); ++i) {
    text +=
        fmt::format("| `{}` | {} | {} |\n", rows[i].second->title(), group_digits(rows[i].first),
                    group_digits(rows[i].second->report.tally.iterations));
  }
  if (rows.size() > kMostListed)
    text += fmt::format("| {} more | | |\n", rows.size() - kMostListed);
  return text + "\n";
}

std::string why_section(const Cause& cause) {
  return "## Why it is forbidden\n\n" +
         prose(rule_text(cause) + (cause.rivals.empty() ? "" : " " + rivals_text(cause))) +
         block(explanation_text(cause.explanation, cause.model)) +
         prose(
             "Each arrow says that one access must come before the next, so they cannot form a "
             "cycle. With rf a read sees a write, with co a write overwrites another, and with fr "
             "a read is too early to see a write. The line numbers are those of test.yaml.");
}

std::string condition_of(const Cause& cause) {
  return cause.smallest.question.spell(cause.smallest.question.condition);
}

}  // namespace

std::string triage_text(const Triage& triage, const Style& style) {
  constexpr size_t kMostNames = 5;
  if (triage.violated == 0)
    return "The results of " + counted(triage.tests, "test") + " record no violation to explain.\n";
  std::string text;
  const auto add = [&](const std::string& sentence) {
    text += paragraph(sentence, 2, style.width);
  };
  for (const Cause& cause : triage.causes) {
    Strings names = cause.test_names();
    const size_t tests = names.size();
    names.resize(std::min(tests, kMostNames));
    text += style.alarm(title_of(cause)) + cause.tests[0].result->where() + "\n";
    add(fmt::format("Explains {}: {}{}.", counted(tests, "test"), join(names, ", "),
                    tests > kMostNames ? fmt::format(" and {} more", tests - kMostNames) : ""));
    add(rule_text(cause));
    if (!cause.rivals.empty()) add(rivals_text(cause));
    add(size_text(cause) + " " + trial_text(cause) + " " + repro_text(cause));
    if (!cause.no_litmus.empty()) add("There is no test.litmus: " + cause.no_litmus + ".");
    text += "  " + (cause.folder / "README.md").string() + "\n\n";
  }
  if (!triage.set_aside.empty()) text += style.bold("Set aside") + "\n";
  for (const SetAside& each : triage.set_aside)
    add(each.result->title() + ": " + describe(each) + ".");
  if (!triage.set_aside.empty()) text += "\n";
  return text + fmt::format("{} of {} violated: {}{}.\n", group_digits(triage.violated),
                            counted(triage.tests, "test"), counted(triage.causes.size(), "cause"),
                            triage.set_aside.empty()
                                ? ""
                                : fmt::format(", and {} set aside", triage.set_aside.size()));
}

std::string readme_text(const Cause& cause) {
  return fmt::format("# Forbidden on {}: {}\n\n## What was seen\n\n", cause.arch, title_of(cause)) +
         prose("These threads ran at the same time, on ordinary memory:") + block(cause.listing) +
         prose(
             "They ended in a state that the architecture forbids. 0:X1 means register X1 of "
             "thread 0, and /\\ means \"and\".") +
         block(condition_of(cause) + "\n") + where_section(cause) + how_often_section(cause) +
         why_section(cause) + "## To see it\n\n" +
         block("cc -O2 -pthread repro.c -o repro\n./repro [SECONDS [CPU...]]\n") +
         prose("The program needs only the C library, and exits with 1 if it sees the state. " +
               repro_text(cause) +
               (cause.ordering ? " Build it with `-DFENCE` to add `" + cause.fence +
                                     "` between the two instructions."
                               : "")) +
         wrapped(cause.no_litmus.empty() ? "test.litmus is the same test for herd7 and litmus7, "
                                           "and test.yaml for Fenceline."
                                         : "test.yaml is the same test for Fenceline.",
                 kPageWidth);
}

std::string repro_preface(const Cause& cause) {
  return fmt::format("Shows an outcome that {} forbids. README.md has the details.\n\n  {}\n",
                     cause.arch, condition_of(cause));
}

}  // namespace fenceline
