// Reads the logs of litmus7_log.h.
#include <charconv>
#include <map>

#include "results/litmus7_log.h"

namespace fenceline {
namespace {

// Older versions write a location without its brackets.
std::string respelled(const std::string& state) {
  Strings parts;
  for (const std::string& part : split(state, ';')) {
    const size_t equals = part.find('=');
    if (equals == std::string::npos) continue;
    const std::string label = trim(part.substr(0, equals));
    parts.push_back((is_identifier(label) ? "[" + label + "]" : label) + "=" +
                    trim(part.substr(equals + 1)) + ";");
  }
  return join(parts, " ");
}

void read_row(const std::string& line, size_t arrow, Position where, TestResult& result) {
  const std::string digits = trim(line.substr(0, arrow - 1));
  runtime::StateCount row{respelled(line.substr(arrow + 1))};
  runtime::Tally& tally = result.report.tally;
  const auto [end, problem] =
      std::from_chars(digits.data(), digits.data() + digits.size(), row.count);
  if (problem != std::errc() || *end != 0 ||
      __builtin_add_overflow(tally.iterations, row.count, &tally.iterations)) {
    throw Error(where, "'" + digits.substr(0, 40) + "' is not a count");
  }
  // For forall, the star marks the exceptions.
  row.positive = (line[arrow - 1] == '*') != (result.quantifier == Quantifier::kForall);
  if (row.positive) tally.positive += row.count;
  tally.states.push_back(std::move(row));
}

void read_detail(const std::string& line, const Strings& parts, TestResult& result) {
  if (parts[0] == "Condition") {
    const size_t open = line.find('(');
    const size_t close = line.rfind(')');
    if (open != std::string::npos && close != std::string::npos && open < close)
      result.condition = line.substr(open + 1, close - open - 1);
  }
  if (parts[0] == "Time" && parts.size() == 3) {
    std::from_chars(parts[2].data(), parts[2].data() + parts[2].size(),
                    result.report.tally.seconds);
    if (!(result.report.tally.seconds >= 0 && result.report.tally.seconds < 1e12))
      result.report.tally.seconds = 0;
  }
  if (line.starts_with("Emulated=")) {
    result.emulated = true;
    result.arch = line.substr(line.find('=') + 1);
  }
  if (line == "Oversubscribed=true") result.report.oversubscribed = true;
}

}  // namespace

Results parse_litmus7_log(const std::string& text, const std::string& file_name) {
  Results results;
  results.machine.name = file_name;
  results.machine.cpu = "the machine of " + file_name;
  static const std::map<std::string, Quantifier> kinds = {{"Allowed", Quantifier::kExists},
                                                          {"Forbidden", Quantifier::kForbidden},
                                                          {"Required", Quantifier::kForall}};
  int number = 0;
  for (const std::string& raw : split(text, '\n')) {
    ++number;
    const std::string line = trim(raw);
    const Strings parts = words(line);
    if (parts.size() == 3 && parts[0] == "Test" && kinds.contains(parts[2])) {
      TestResult& result = results.tests.emplace_back();
      result.name = parts[1];
      result.file = file_name;
      result.quantifier = kinds.at(parts[2]);
    } else if (!results.tests.empty() && !parts.empty()) {
      const size_t arrow = std::min(line.find(":>"), line.find("*>"));
      if (is_digit(line[0]) && arrow != std::string::npos) {
        read_row(line, arrow + 1, {number, 1}, results.tests.back());
      } else {
        read_detail(line, parts, results.tests.back());
      }
    }
  }
  std::erase_if(results.tests,
                [](const TestResult& result) { return result.report.tally.states.empty(); });
  if (results.tests.empty())
    throw Error("is neither Fenceline's results nor a litmus7 log with a histogram");
  const std::string log = fingerprint(text);
  for (size_t i = 0; i < results.tests.size(); ++i) {
    TestResult& result = results.tests[i];
    result.code = "litmus7 " + result.condition;
    result.runs = {{log + "-" + std::to_string(i), 0, file_name, result.report}};
  }
  return results;
}

}  // namespace fenceline
