#include "results/checked.h"

#include <fmt/format.h>

#include "runtime/folder.h"
#include "runtime/json.h"

namespace fenceline {
namespace {

std::string json_list(const Strings& items) { return "[" + join(items, ", ") + "]"; }

// Written directly: building a tree of JSON would take longer than the checking does.
std::string checked_object(const Checked& checked) {
  using runtime::json_string;
  Strings states;
  for (const runtime::StateCount& row : checked.states) {
    states.push_back(
        fmt::format(R"({{"state": {}, "positive": {}}})", json_string(row.state), row.positive));
  }
  Strings flags;
  for (const Checked::Flag& flag : checked.flags) {
    Strings events;
    for (const std::string& event : flag.events) events.push_back(json_string(event));
    flags.push_back(
        fmt::format(R"({{"name": {}, "events": {}}})", json_string(flag.name), json_list(events)));
  }
  Strings expected;
  for (const Checked::Expected& each : checked.expected) {
    expected.push_back(fmt::format(
        R"({{"model": {}, "of": "{}", "expected": "{}", "found": "{}"}})", json_string(each.model),
        each.is_of_races ? "races" : "condition", each.wanted, each.found));
  }
  std::string text = fmt::format(
      R"({{"name": {}, "file": {}, "status": "{}", "arch": "{}", "model": {}, "condition": {}, )"
      R"("observation": "{}", "racy": {}, "bounded": {}, "states": {}, "flags": {}, "expect": {})",
      json_string(checked.name), json_string(checked.file), name_of(checked.status), checked.arch,
      json_string(checked.model), json_string(checked.condition),
      checked.observation.empty() ? "unknown" : checked.observation, checked.is_racy,
      checked.is_bounded, json_list(states), json_list(flags), json_list(expected));
  for (const auto& [key, value] : {std::pair{"message", &checked.message},
                                   {"reason", &checked.reason},
                                   {"stated", &checked.stated},
                                   {"promise", &checked.promise},
                                   {"explanation", &checked.explanation},
                                   {"graphviz", &checked.graphviz}}) {
    if (!value->empty()) text += ", " + runtime::json_member(key, json_string(*value));
  }
  Strings broken;
  for (const std::string& state : checked.broken) broken.push_back(json_string(state));
  return text + (checked.promise.empty() ? "}" : ", \"broken\": " + json_list(broken) + "}");
}

}  // namespace

Strings findings_of(const Checked& checked) {
  Strings messages;
  if (!checked.broken.empty()) {
    messages.push_back(fmt::format("{}: {}: the {} code can end in {}, which {} forbids",
                                   checked.file, checked.name, checked.arch, checked.broken[0],
                                   checked.promise));
  }
  for (const Checked::Expected& each : checked.expected) {
    if (each.wanted == each.found) continue;
    messages.push_back(
        Error(each.where, fmt::format("{} expects {}'{}' under {}, but it is '{}'", checked.name,
                                      each.is_of_races ? "racy to be " : "", each.wanted,
                                      each.model, each.found))
            .describe(checked.file));
  }
  return messages;
}

std::string checked_text(const Checked& checked, const Style& style) {
  std::string text = style.bold(checked.name) + "  " + style.faint(checked.file) + "\n";
  if (checked.status == Status::kSkipped) return text + "  Skipped: " + checked.message + "\n";
  if (!checked.reason.empty())
    return text + fmt::format("  Under {}: unknown, because {}.\n", checked.model, checked.reason);
  const bool has_condition = checked.quantifier != Quantifier::kNone;
  for (const runtime::StateCount& row : checked.states) {
    text += (row.positive && has_condition ? "  * " : "    ") + row.state + "\n";
  }
  text += fmt::format("  {} allows {} state{}", checked.model, checked.states.size(),
                      checked.states.size() == 1 ? "" : "s");
  if (!checked.arch.empty()) text += " of the " + checked.arch + " code";
  if (has_condition)
    text += fmt::format("; {} holds {}", checked.condition, style.bold(checked.observation));
  text += "\n";
  if (checked.is_bounded)
    text += "  " + style.notable("Bounded: a loop was cut short, so more states may be allowed.") +
            "\n";
  for (const Checked::Flag& flag : checked.flags) {
    text += "  " +
            style.notable(replace_all(flag.name, "-", " ") + (flag.events.empty() ? "" : ":")) +
            "\n";
    for (const std::string& event : flag.events) text += "    " + event + "\n";
  }
  if (checked.is_racy) text += "  The model promises nothing for a program with a race.\n";
  Strings expected;
  for (const Checked::Expected& each : checked.expected) {
    expected.push_back(
        each.model + (each.is_of_races ? " racy " : " ") + each.found +
        (each.wanted == each.found ? "" : style.alarm(" (expected " + each.wanted + ")")));
  }
  if (!expected.empty()) text += "  Checked against expect: " + join(expected, ", ") + "\n";
  if (!checked.stated.empty()) {
    text += fmt::format("  Stated, not computed: {} says that it holds {}.\n",
                        checked.source.empty() ? "its source" : checked.source, checked.stated);
  }
  if (!checked.promise.empty() && checked.broken.empty()) {
    text +=
        checked.promise_note.empty()
            ? "  The mapping keeps " + checked.promise + "'s promise.\n"
            : "  " + checked.promise + " promises nothing here: " + checked.promise_note + ".\n";
  }
  for (const std::string& state : checked.broken)
    text += "  " +
            style.alarm("The mapping lets through " + state + " which " + checked.promise +
                        " forbids.") +
            "\n";
  return text + checked.explanation;
}

std::string checked_json(const runtime::Host& machine, const std::vector<Checked>& all) {
  Strings objects;
  for (const Checked& checked : all) objects.push_back(checked_object(checked));
  return fmt::format("{{\"schema\": {}, \"machine\": {}, \"tests\": [\n{}\n]}}\n", runtime::kSchema,
                     runtime::json_object(machine), join(objects, ",\n"));
}

}  // namespace fenceline
