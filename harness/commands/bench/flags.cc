#include "commands/bench/flags.h"

#include <benchmark/benchmark.h>

#include <map>
#include <utility>

#include "base/error.h"
#include "base/quantity.h"

namespace fenceline {

BenchFlags::BenchFlags(const Strings& words, const BenchPlan& plan)
    : sampling{
          .repetitions = plan.repetitions, .operations = plan.iterations, .seconds = plan.seconds} {
  constexpr uint64_t kUsualRepetitions = 9;
  const std::string prefix = "--benchmark_";
  std::map<std::string, std::string> values = {
      {"min_time", "0.005"},
      {"repetitions", std::to_string(plan.repetitions > 0 ? plan.repetitions : kUsualRepetitions)},
      {"enable_random_interleaving", "true"},
      {"filter", plan.filter}};
  for (const std::string& word : words) {
    if (!word.starts_with(prefix)) throw Error("unknown option " + word + "; see --help");
    const size_t equals = std::min(word.find('='), word.size());
    const std::string name = word.substr(prefix.size(), equals - prefix.size());
    const std::string& value = values[name] =
        equals < word.size() ? word.substr(equals + 1) : "true";
    if (name == "repetitions") {
      sampling.repetitions = parse_count(value);
    } else if (name == "min_time" && !value.ends_with('x')) {
      sampling.least_seconds = parse_seconds(value);
    } else if (name != "filter") {
      needs_library = true;
    }
  }
  only_lists = values.contains("list_tests") && values["list_tests"] != "false";
  repetitions = parse_count(values["repetitions"]);
  prints = values.contains("format") || values.contains("list_tests");
  // Versions differ on whether this takes a unit; both spellings work here with either.
  if (std::string& time = values["min_time"]; !time.ends_with('x')) {
    time = std::to_string(parse_seconds(time)) + (FENCELINE_MIN_TIME_HAS_UNIT ? "s" : "");
  }
  if (values.contains("format") && !contains({"console", "json", "csv"}, values["format"])) {
    throw Error("--benchmark_format is console, json or csv");
  }
  // Only what it selects is registered, so Google Benchmark itself filters nothing.
  std::string filter = std::exchange(values["filter"], ".");
  is_negated_ = filter.starts_with('-');
  filter = filter.empty() || filter == "all" ? "." : filter.substr(is_negated_ ? 1 : 0);

  static Strings kept;  // Google Benchmark keeps a pointer to the first
  kept = {"fenceline"};
  for (const auto& [name, value] : values) kept.push_back(prefix + name + "=" + value);
  std::vector<char*> arguments;
  for (std::string& word : kept) arguments.push_back(word.data());
  int left = static_cast<int>(arguments.size());
  arguments.push_back(nullptr);
  benchmark::Initialize(&left, arguments.data());
  if (left > 1) throw Error(std::string("Google Benchmark does not take ") + arguments[1]);
  if (regcomp(&filter_, filter.c_str(), REG_EXTENDED | REG_NOSUB) != 0) {
    throw Error("the filter '" + filter + "' is not a regular expression");
  }
}

bool BenchFlags::selects(const std::string& name) const {
  return (regexec(&filter_, name.c_str(), 0, nullptr, 0) == 0) != is_negated_;
}

}  // namespace fenceline
