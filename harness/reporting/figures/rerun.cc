#include "reporting/figures/rerun.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reporting/results/json.h"

namespace fenceline {
namespace {

// Of the run that saw it first.
uint64_t seed_of(const TestResult& result) {
  for (const runtime::Run& run : result.runs) {
    if (!run.report.sightings.empty()) return run.seed;
  }
  return result.seed;
}

std::string cpu_list(const std::set<int>& cpus) { return fmt::format("{}", fmt::join(cpus, ",")); }

std::set<int> cpus_of(const runtime::Report& report) {
  for (const runtime::Sighting& each : report.sightings) {
    if (!each.cpus.empty()) return {each.cpus.begin(), each.cpus.end()};
  }
  return report.placements.empty() ? std::set<int>{} : report.placements[0].cpus;
}

// As a campaign fixes them.
std::string settings_of(const runtime::Report& report) {
  std::vector<runtime::Setting> settings;
  if (!report.placements.empty()) settings = report.placements[0].settings;
  if (!report.sightings.empty() && !report.sightings[0].settings.empty())
    settings = report.sightings[0].settings;
  Strings parts;
  for (const auto& [name, value] : settings) parts.push_back(name + ": " + value);
  return parts.empty() ? "" : "settings: {" + join(parts, ", ") + "}";
}

std::string command_for_text(const TestResult& result, const std::string& time) {
  Strings command = {
      "fenceline", "run", download_name(result), "--seed", std::to_string(seed_of(result)),
      "--time",    time};
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) command.insert(command.end(), {flag, value});
  };
  Strings stress;
  for (const auto& [kind, times] : result.report.stress) stress.emplace_back(name_of(kind));
  add("--cpus", cpu_list(cpus_of(result.report)));
  add("--stress", join(stress, ","));
  add("--arch", result.emulated ? result.arch : "");
  add("--features", result.arch == name_of(Arch::kX86) ? "" : join(result.features, ","));
  add("--mapping", result.mapping);
  add("--compiler", result.chosen_compiler);
  if (!result.added_flags.empty()) command.emplace_back("--");
  command.insert(command.end(), result.added_flags.begin(), result.added_flags.end());
  return shell_command(command);
}

}  // namespace

std::string download_name(const TestResult& result) {
  const std::string extension = Path(result.file).extension();
  return safe_file_name(result.name) + (extension == ".litmus" ? extension : ".yaml");
}

nlohmann::json rerun_of(const TestResult& result, const runtime::Host& machine,
                        const OwnSource& source) {
  nlohmann::json facts = nlohmann::json::array();
  const auto add = [&](const char* label, const std::string& text) {
    if (!text.empty()) facts.push_back({{"label", label}, {"text", text}});
  };
  const std::string stored = safe_file_name(result.title()) + ".json";
  const std::string time = std::to_string(seconds_to_reproduce(result.report)) + "s";
  const bool stands_alone =
      result.files.empty() && result.mapping_text.empty() && !source.text.empty();
  add("From the result, on the same CPUs and with the same settings",
      shell_command({"fenceline", "run", stored, "--time", time}));
  add("From the test", stands_alone ? command_for_text(result, time) : "");
  add("Where the results were read", join(reproduce_command(result), " "));
  add("Seed", std::to_string(seed_of(result)));
  add("CPUs", cpu_list(cpus_of(result.report)));
  add("Settings, for a campaign file", settings_of(result.report));
  return {{"facts", facts},
          {"name", stored},
          {"result", json_text(Results{machine, {result}}, Layout::kCompact)}};
}

}  // namespace fenceline
