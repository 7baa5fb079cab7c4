#include "reporting/formats/litmus7_log.h"

#include <fmt/format.h>

namespace fenceline {

namespace {

// From a[0]=2; a[1]=1; to a={2,1};
std::string with_whole_arrays(const std::string& state, const Strings& arrays) {
  Strings parts;
  for (const std::string& part : words(state)) {
    const std::string name = part.substr(0, part.find('['));
    const std::string value = part.substr(part.find('=') + 1, part.size() - part.find('=') - 2);
    if (!contains(arrays, name)) {
      parts.push_back(part);
    } else if (!parts.empty() && parts.back().starts_with(name + "={")) {
      parts.back().insert(parts.back().size() - 2, "," + value);
    } else {
      parts.push_back(name + "={" + value + "};");
    }
  }
  return join(parts, " ");
}

}  // namespace

std::string litmus7_log(const TestResult& result) {
  if (result.status != Status::kOk) return "";
  const runtime::Tally& tally = result.report.tally;
  const std::string name = replace_all(result.name, " ", "_");
  const bool is_forbidden = result.quantifier == Quantifier::kForbidden;
  const bool is_forall = !is_forbidden && result.quantifier != Quantifier::kExists;
  const uint64_t holds = tally.positive;
  const uint64_t fails = result.counted() - holds;

  std::string kind = is_forbidden ? "Forbidden" : "Allowed";
  std::string quantifier = is_forbidden ? "~exists" : "exists";
  bool validated = is_forbidden ? holds == 0 : holds > 0;
  if (is_forall) {
    kind = "Required";
    quantifier = "forall";
    validated = fails == 0;
  }
  std::string text =
      fmt::format("Test {} {}\nHistogram ({} states)\n", name, kind, tally.states.size());
  for (const runtime::StateCount& row : tally.states) {
    text += fmt::format("{:<6}{}>{}\n", row.count, row.positive != is_forall ? '*' : ':',
                        with_whole_arrays(row.state, result.arrays));
  }
  text += fmt::format("{}\n\nWitnesses\nPositive: {}, Negative: {}\n", validated ? "Ok" : "No",
                      is_forbidden ? fails : holds, is_forbidden ? holds : fails);
  text += fmt::format("Condition {} ({}) is {}validated\n", quantifier, result.condition,
                      validated ? "" : "NOT ");
  if (result.emulated) text += "Emulated=" + result.arch + "\n";
  if (result.simulated) text += "Simulated=true\n";
  if (result.report.oversubscribed) text += "Oversubscribed=true\n";
  const char* observation = fails == 0 ? "Always" : "Sometimes";
  return text + fmt::format("Observation {0} {1} {2} {3}\nTime {0} {4:.2f}\n\n", name,
                            holds == 0 ? "Never" : observation, holds, fails, tally.seconds);
}

}  // namespace fenceline
