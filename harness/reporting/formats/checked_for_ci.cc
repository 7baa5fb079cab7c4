#include "reporting/formats/checked_for_ci.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "reporting/formats/checked_text.h"
#include "reporting/formats/tables.h"
#include "reporting/results/finding_text.h"

namespace fenceline {
namespace {

using Sarif = nlohmann::ordered_json;

std::string title_in_ci(const Checked& checked) {
  return checked.name + (checked.arch ? " on " + name_of(checked.arch) : "");
}

std::string uri_of(const std::string& file) {
  std::string uri = file.starts_with('/') ? "file://" : "";
  for (const char c : Path(file).lexically_normal().string()) {
    const bool is_plain = is_word(c) || std::string_view("/.-~").find(c) != std::string::npos;
    uri += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return uri;
}

Sarif location_of(Position where, const std::string& test_file) {
  return {{"physicalLocation",
           {{"artifactLocation", {{"uri", uri_of(where.file != nullptr ? where.file : test_file)}}},
            {"region", {{"startLine", std::max(where.line, 1)}}}}}};
}

Sarif result_of(std::string_view rule, const char* level, const std::string& text, Position where,
                const std::string& file) {
  return {{"ruleId", rule},
          {"level", level},
          {"message", {{"text", text}}},
          {"locations", Sarif::array({location_of(where, file)})}};
}

void add_results(const Checked& checked, Sarif& results) {
  const std::string title = title_in_ci(checked) + ": ";
  if (checked.status == Status::kError)
    results.push_back(
        result_of("error", "error", checked.message.message, {checked.message.where.line},
                  checked.message.file.empty() ? checked.file : checked.message.file));
  for (const Finding& finding : checked.findings) {
    results.push_back(result_of(name_of(finding.kind()), "error", title + describe(finding),
                                finding.culprit.where, checked.file));
    for (const EventView& event : finding.events) {
      Sarif related = location_of(event.where, checked.file);
      related["message"] = {{"text", describe({event}, checked.thread_names)[0]}};
      related["id"] = results.back()["relatedLocations"].size();
      results.back()["relatedLocations"].push_back(std::move(related));
    }
  }
  for (const std::string& line : state_violations_of(checked))
    results.push_back(result_of("condition", "error", title + line, {}, checked.file));
  for (const Diagnostic& wrong : mismatches_of(checked))
    results.push_back(result_of("expectation", "error", wrong.message, wrong.where, checked.file));
  if (checked.reason && checked.findings.empty())
    results.push_back(result_of("incomplete", "warning", title + describe(*checked.reason),
                                checked.reason->culprit.where, checked.file));
  if (checked.of_source) add_results(*checked.of_source, results);
}

}  // namespace

std::string checked_junit(const std::vector<Checked>& all) {
  std::string cases;
  std::map<std::string, int> counts;
  for (const Checked& checked : all) {
    std::string message =
        checked.status == Status::kOk ? attention_for(checked) : checked.message.text();
    if (message.empty() && checked.has_no_condition() && !checked.findings.empty())
      message = describe(checked.findings[0]);
    const std::string outcome = checked.status != Status::kOk ? std::string(name_of(checked.status))
                                : message.empty()             ? ""
                                                              : "failure";
    const std::string text =
        checked.status == Status::kError ? "" : xml_escaped(checked_text(checked, false, {}));
    ++counts[outcome];
    cases += fmt::format("    <testcase name=\"{}\" classname=\"{}\" file=\"{}\">\n",
                         xml_escaped(title_in_ci(checked)),
                         xml_escaped(checked.model.empty() ? "check" : checked.model),
                         xml_escaped(checked.file));
    cases += outcome.empty() ? "      <system-out>" + text + "</system-out>\n"
                             : fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n", outcome,
                                           xml_escaped(message), text);
    cases += "    </testcase>\n";
  }
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"fenceline check\" tests=\"{}\" failures=\"{}\" errors=\"{}\" "
      "skipped=\"{}\">\n{}  </testsuite>\n</testsuites>\n",
      all.size(), counts["failure"], counts["error"], counts["skipped"], cases);
}

std::string checked_sarif(const std::vector<Checked>& all) {
  Sarif results = Sarif::array();
  for (const Checked& checked : all) add_results(checked, results);
  std::set<std::string> names;
  for (const Sarif& result : results) names.insert(result["ruleId"].get<std::string>());
  Sarif rules = Sarif::array();
  for (const std::string& name : names) rules.push_back({{"id", name}});
  const Sarif run = {
      {"tool",
       {{"driver", {{"name", "Fenceline"}, {"version", FENCELINE_VERSION}, {"rules", rules}}}}},
      {"results", results}};
  return Sarif{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
               {"version", "2.1.0"},
               {"runs", Sarif::array({run})}}
             .dump(1, ' ', false, Sarif::error_handler_t::replace) +
         "\n";
}

}  // namespace fenceline
