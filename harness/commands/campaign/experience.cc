#include "commands/campaign/experience.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/cache.h"
#include "base/json.h"
#include "base/json_reader.h"
#include "runtime/tuner/knobs.h"

namespace fenceline {
namespace {

constexpr int kExperienceSchema = 1;
constexpr size_t kMostKept = 6;

// The same for like tests, and never for two whose settings differ in meaning.
std::string likeness_of(const runtime::Plan& plan, const Strings& names) {
  std::string text = plan.has_object ? "object" : "";
  for (const std::string& name : names) text += " " + name.substr(0, name.find('.'));
  for (const runtime::Schedule& each : plan.schedules) {
    if (!plan.question.is_sought(each.state)) continue;
    text += fmt::format("\n{} {} ", each.held, each.holds_stores);
    for (const runtime::Touch how : each.touches) text += std::to_string(static_cast<int>(how));
  }
  return text;
}

// The newest first. They are only a head start, so a damaged file is an empty one.
std::vector<Strings> values_in(const Path& file) {
  std::vector<Strings> all;
  try {
    const JsonValue stored = JsonValue::parse(read_if_present(file));
    if (stored.at("schema").integer() != kExperienceSchema) return {};
    for (const JsonValue& each : stored.at("settings").items()) all.push_back(each.texts());
  } catch (const Error&) {
    return {};
  }
  return all;
}

}  // namespace

Experience::Experience(const std::string& machine, const std::string& code,
                       const runtime::Plan& plan) {
  const runtime::Knobs knobs(plan, {}, false);
  for (const runtime::Setting& each : knobs.describe(knobs.plain())) names_.push_back(each.name);
  const std::string like = machine + "\n" + likeness_of(plan, names_);
  for (const std::string& key : {like, like + code})
    files_.push_back(cache_folder() / (fingerprint(key) + ".settings"));
}

std::vector<std::vector<runtime::Setting>> Experience::recall() const {
  std::vector<Strings> distinct;
  std::vector<std::vector<runtime::Setting>> starts;
  for (const Path& file : files_) {
    for (const Strings& values : values_in(file)) {
      if (values.size() != names_.size() || std::ranges::count(distinct, values) > 0) continue;
      distinct.push_back(values);
      starts.emplace_back();
      for (size_t i = 0; i < values.size(); ++i) starts.back().push_back({names_[i], values[i]});
    }
  }
  return starts;
}

void Experience::keep(const runtime::Report& report) const {
  constexpr double kLeastTuningSeconds = 0.05;
  std::vector<Strings> found;
  for (const runtime::PlacementReport& each : report.placements) {
    if (each.tally.seconds < kLeastTuningSeconds || each.settings.size() != names_.size()) continue;
    found.emplace_back();
    for (const runtime::Setting& setting : each.settings) found.back().push_back(setting.value);
  }
  for (const Path& file : found.empty() ? std::vector<Path>{} : files_) {
    std::vector<Strings> all = found;
    for (Strings& older : values_in(file)) {
      if (std::ranges::count(all, older) == 0) all.push_back(std::move(older));
    }
    all.resize(std::min(all.size(), kMostKept));
    const auto to_json = [](const Strings& values) {
      return runtime::json_array(values, runtime::json_string);
    };
    try {
      write_file(file, runtime::json_object(
                           {runtime::json_member("schema", std::to_string(kExperienceSchema)),
                            runtime::json_member("settings", runtime::json_array(all, to_json))}));
    } catch (const Error&) {
      return;  // a full disk must not cost the result
    }
  }
}

}  // namespace fenceline
