#include "reporting/formats/profile_text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

#include "base/quantity.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/histogram.h"
#include "reporting/formats/summary.h"
#include "reporting/formats/text_table.h"

namespace fenceline {
namespace {

std::string finding_of(const Trait& trait) {
  std::string words = term_of(trait.standing).words;
  if (trait.standing == Standing::kViolated) words = "VIOLATED";
  if (trait.standing == Standing::kUnjudged) words = "not seen";
  return words + (trait.positive > 0 ? ", " + format_share(trait.positive, trait.counted) : "");
}

// The model that explains the machine, and what that rests on.
Strings conclusions_of(const Profile& profile) {
  const size_t faults = profile.violations.size();
  Strings lines = {fmt::format(
      "{} of the model {}, in {} tests and {} iterations.",
      faults == 0 ? "No violation" : fmt::format("{} violation{}", faults, faults == 1 ? "" : "s"),
      profile.model, profile.tests, format_magnitude(static_cast<double>(profile.iterations)))};
  const std::string what = faults == 0 ? "all that was seen" : "the rest";
  lines.push_back(profile.explained_by.empty() ? "No shipped model explains " + what + "."
                                               : "The strongest model that explains " + what +
                                                     " is " + profile.explained_by + ".");
  if (profile.simulated)
    lines.emplace_back("This is a simulator: it shows its model's ordering, and no costs.");
  if (profile.emulated && !profile.simulated)
    lines.emplace_back("This is an emulator: it shows its host's ordering, and no costs.");
  Strings crowded;
  for (const Trait& trait : profile.traits) {
    if (trait.took_turns && trait.positive == 0) crowded.push_back(trait.kind);
  }
  if (!crowded.empty())
    lines.push_back("Threads outnumbered CPUs, so \"not seen\" means little for " +
                    join(crowded, ", ") + ".");
  return lines;
}

std::string trait_rows(const Profile& profile, const Style& style) {
  std::string text;
  for (const Trait& trait : profile.traits) {
    std::string finding = fmt::format("{:<21}", finding_of(trait));
    if (trait.standing == Standing::kViolated) finding = style.alarm(finding);
    if (trait.standing == Standing::kSeen) finding = style.notable(finding);
    text += fmt::format("  {:<15}{}{}\n", trait.kind, finding, style.faint(trait.meaning));
  }
  return text;
}

// Of each thread in a listing, its mnemonics on one line.
Strings threads_in(const std::string& assembly) {
  constexpr size_t kMostCharacters = 72;
  Strings threads;
  for (const std::string& line : split(assembly, '\n')) {
    const Strings parts = words(line);
    if (line.starts_with("/* thread")) threads.push_back(fmt::format("thread {}:", threads.size()));
    if (threads.empty() || parts.empty() || !is_space(line[0]) || !is_letter(parts[0][0])) continue;
    threads.back() += " " + parts[0];
  }
  for (std::string& line : threads) {
    if (line.size() > kMostCharacters)
      line = line.substr(0, line.rfind(' ', kMostCharacters)) + " ...";
  }
  return threads;
}

std::string violation_rows(const Profile& profile, const Style& style) {
  constexpr size_t kMostShown = 3;
  std::string text;
  for (size_t i = 0; i < std::min(profile.violations.size(), kMostShown); ++i) {
    const TestResult& result = *profile.violations[i];
    text += style.alarm(fmt::format(
                "  {}: forbidden in {} of iterations", result.title(),
                format_share(result.count_of(runtime::Verdict::kForbidden), result.counted()))) +
            "\n";
    for (const std::string& accesses : threads_in(result.assembly))
      text += "    " + accesses + "\n";
  }
  if (profile.violations.size() > kMostShown)
    text += fmt::format("  and {} more, which `report` lists\n",
                        profile.violations.size() - kMostShown);
  return text;
}

// Operations down, and orders across.
std::string cost_grid(const Costs& costs) {
  const Strings orders = {"raw", "acquire", "release", "seq_cst"};
  std::vector<Strings> rows = {{"Nanoseconds"}};
  rows[0].insert(rows[0].end(), orders.begin(), orders.end());
  for (const char* operation : {"load", "store", "cas", "fence"}) {
    Strings row = {std::string("  ") + operation};
    for (const std::string& order : orders) {
      const auto cost = std::ranges::find_if(costs.rows, [&](const Cost& each) {
        return each.name == operation + ("/" + order) + "/solo" && each.mapping.empty();
      });
      row.push_back(
          cost == costs.rows.end()
              ? ""
              : fmt::format("{:.1f}{}", cost->median(),
                            cost->is_nothing() ? "" : " +-" + format_margin(cost->estimate())));
    }
    if (join(row, "") != row[0]) rows.push_back(std::move(row));
  }
  return rows.size() == 1 ? "" : "\n" + aligned(rows, "lr");
}

}  // namespace

std::string profile_text(const Profile& profile, const Results& results, const Style& style) {
  const runtime::Host& machine = results.machine;
  const std::string title =
      profile.emulated
          ? fmt::format("{}, {} {}", profile.arch,
                        profile.simulated ? "simulated by" : "emulated on", machine.cpu)
          : fmt::format("{}: {}{}", profile.arch, machine.cpu,
                        machine.is_virtual ? ", virtual" : "");
  std::string text =
      style.bold(fmt::format("{}, {} CPU{}", title, machine.cpus, machine.cpus == 1 ? "" : "s")) +
      "\n" + trait_rows(profile, style) + "\n";
  const Strings conclusions = conclusions_of(profile);
  for (size_t i = 0; i < conclusions.size(); ++i)
    text += wrapped(conclusions[i], style.width) + (i == 0 ? violation_rows(profile, style) : "");
  if (!profile.errors.empty())
    text += style.alarm(fmt::format("{} could not be run.",
                                    profile.errors.size() == 1
                                        ? "A test"
                                        : std::to_string(profile.errors.size()) + " tests")) +
            "\n";
  return text + wrapped(summary_of(results.tests).coverage, style.width) + cost_grid(results.costs);
}

std::string profile_json(const Profile& profile) {
  using Object = nlohmann::ordered_json;
  Object traits = Object::array();
  for (const Trait& trait : profile.traits) {
    traits.push_back({{"kind", trait.kind},
                      {"meaning", trait.meaning},
                      {"standing", term_of(trait.standing).key},
                      {"finding", finding_of(trait)},
                      {"rate", trait.rate()},
                      {"iterations", trait.iterations},
                      {"oversubscribed", trait.took_turns}});
  }
  Strings violations;
  for (const TestResult* result : profile.violations) violations.push_back(result->title());
  const Object json = {{"arch", profile.arch},         {"model", profile.model},
                       {"emulated", profile.emulated}, {"simulated", profile.simulated},
                       {"reorderings", traits},        {"explained_by", profile.explained_by},
                       {"violations", violations},     {"conclusions", conclusions_of(profile)}};
  return json.dump(-1, ' ', false, Object::error_handler_t::replace);
}

}  // namespace fenceline
