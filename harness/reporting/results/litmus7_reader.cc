#include "reporting/results/litmus7_reader.h"

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "base/limits.h"
#include "frontend/common/question.h"

namespace fenceline {
namespace {

// One test's lines.
struct Entry {
  TestResult result;
  Position where;
  std::optional<uint64_t> announced{};                       // states
  std::optional<std::pair<uint64_t, uint64_t>> witnesses{};  // positive and negative
  bool has_stars = false;
  bool goes_on = false;  // after its histogram
};

std::optional<uint64_t> count_in(std::string text) {
  std::erase_if(text, [](char c) { return c == '(' || c == ',' || is_space(c); });
  uint64_t count = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), count);
  return problem == std::errc() && *end == 0 ? std::optional(count) : std::nullopt;
}

// As Fenceline spells states. Older versions write a location without its brackets.
std::string respelled(const std::string& state, Strings& arrays) {
  Strings parts;
  for (const std::string& part : split(state, ';')) {
    const size_t equals = part.find('=');
    if (equals == std::string::npos) continue;
    const std::string label = trim(part.substr(0, equals));
    const std::string value = join(words(part.substr(equals + 1)), "");
    if (!is_identifier(label) || !value.starts_with('{')) {
      parts.push_back((is_identifier(label) ? "[" + label + "]" : label) + "=" + value + ";");
      continue;
    }
    if (!contains(arrays, label)) arrays.push_back(label);
    int index = 0;
    for (const std::string& element : split(value.substr(1, value.size() - 2), ','))
      parts.push_back(fmt::format("{}[{}]={};", label, index++, element));
  }
  return join(parts, " ");
}

void read_row(const std::string& line, size_t arrow, Position where, TestResult& result) {
  const std::string digits = trim(line.substr(0, arrow - 1));
  const std::optional<uint64_t> count = count_in(digits);
  runtime::Tally& tally = result.report.tally;
  if (!count || __builtin_add_overflow(tally.iterations, *count, &tally.iterations)) {
    throw Error(where, "'" + digits.substr(0, 40) + "' is not a count");
  }
  runtime::StateCount row{respelled(line.substr(arrow + 1), result.arrays), *count};
  // For forall, the star marks the exceptions.
  row.positive = (line[arrow - 1] == '*') != (result.quantifier == Quantifier::kForall);
  tally.states.push_back(std::move(row));
}

void read_detail(const std::string& line, const Strings& parts, Entry& entry) {
  TestResult& result = entry.result;
  entry.goes_on = !result.report.tally.states.empty();
  if (parts[0] == "Histogram" && parts.size() > 1) entry.announced = count_in(parts[1]);
  if (parts[0] == "Positive:" && parts.size() == 4) {
    const auto positive = count_in(parts[1]);
    const auto negative = count_in(parts[3]);
    if (positive && negative) entry.witnesses = {*positive, *negative};
  }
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
  if (line == "Simulated=true") result.simulated = true;
  if (line == "Oversubscribed=true") result.report.oversubscribed = true;
}

// msum7 and older releases star no state, so the condition has to be put to each.
void apply_condition(TestResult& result) {
  Test test;
  test.kind = Test::Assembly{};
  test.threads.resize(limits::kThreads);
  for (const std::string& part : words(result.report.tally.states[0].state)) {
    const size_t open = part.find('[');
    if (open == 0 || open > part.find('=') || is_digit(part[0])) continue;
    Location& array = test.declare(part.substr(0, open), {});
    array.is_array = true;
    array.initial.resize(std::clamp<size_t>(std::atoi(part.c_str() + open + 1) + 1L,
                                            array.initial.size(), limits::kArrayLength));
  }
  Tokens condition{SourceText(result.condition)};
  QuestionParser parser(test, Syntax::kHerd);
  parser.condition(condition, result.quantifier);
  parser.finish();
  for (runtime::StateCount& row : result.report.tally.states) {
    std::map<std::string, Value> values;
    for (Tokens tokens{SourceText(row.state)}; !tokens.at_end(); tokens.expect(";")) {
      const std::string label = parse_observable(tokens, test).label();
      tokens.expect("=");
      values[label] = parse_value(tokens, {}, test, Syntax::kHerd);
    }
    State state;
    for (const Observable& item : test.question.observed) {
      if (!values.contains(item.label())) throw Error("a state lacks " + item.label());
      state.push_back(values.at(item.label()));
    }
    row.positive = test.question.meets_condition(state);
  }
}

void finish(Entry& entry) {
  TestResult& result = entry.result;
  runtime::Tally& tally = result.report.tally;
  const auto fail = [&](const std::string& problem) {
    throw Error(entry.where, result.name + " " + problem);
  };
  if (entry.announced && *entry.announced != tally.states.size()) {
    fail(fmt::format("is {}: {} states are announced and {} given",
                     *entry.announced > tally.states.size() ? "cut short" : "damaged",
                     *entry.announced, tally.states.size()));
  }
  if (!entry.goes_on || (!entry.has_stars && result.condition.empty() && !entry.witnesses))
    fail("is cut short: its verdict does not follow its histogram");
  if (!entry.has_stars && !result.condition.empty()) {
    try {
      apply_condition(result);
    } catch (const Error&) {
      // The witnesses say below whether that matters.
    }
  }
  for (const runtime::StateCount& row : tally.states)
    tally.positive += row.positive ? row.count : 0;
  if (!entry.witnesses) return;
  auto [holds, fails] = *entry.witnesses;
  if (result.quantifier == Quantifier::kForbidden) std::swap(holds, fails);
  if (holds != tally.positive || fails != tally.iterations - tally.positive) {
    fail(
        fmt::format("does not add up: its states meet the condition {} times in {}, but its "
                    "witnesses say {} in {}",
                    tally.positive, tally.iterations, holds, holds + fails));
  }
}

std::vector<Entry> read_entries(const std::string& text) {
  static const std::map<std::string, Quantifier> kinds = {
      {"Allowed", Quantifier::kExists},      {"Allow", Quantifier::kExists},
      {"Forbidden", Quantifier::kForbidden}, {"Forbid", Quantifier::kForbidden},
      {"Required", Quantifier::kForall},     {"Require", Quantifier::kForall}};
  std::vector<Entry> entries;
  int number = 0;
  for (const std::string& raw : split(text, '\n')) {
    const Position where{++number, 1};
    const std::string line = trim(raw);
    const Strings parts = words(line);
    const size_t arrow = std::min(line.find(":>"), line.find("*>"));
    if (parts.size() == 3 && parts[0] == "Test" && kinds.contains(parts[2])) {
      TestResult& result = entries.emplace_back(Entry{{}, where}).result;
      result.name = parts[1];
      result.quantifier = kinds.at(parts[2]);
    } else if (entries.empty() || parts.empty()) {
      continue;
    } else if (is_digit(line[0]) && arrow != std::string::npos) {
      read_row(line, arrow + 1, where, entries.back().result);
      entries.back().has_stars |= line[arrow] == '*';
    } else {
      read_detail(line, parts, entries.back());
    }
  }
  std::erase_if(entries, [](const Entry& entry) {
    return entry.result.report.tally.states.empty() && entry.announced.value_or(0) == 0;
  });
  return entries;
}

}  // namespace

Results parse_litmus7_log(const std::string& text, const std::string& file_name,
                          const std::function<void(const Error&)>& complain) {
  std::vector<Entry> entries = read_entries(text);
  if (entries.empty())
    throw Error("is neither Fenceline's results nor a litmus7 log with a histogram");
  Results results;
  results.machine.name = file_name;
  results.machine.cpu = "the machine of " + file_name;
  for (Entry& entry : entries) {
    try {
      finish(entry);
      entry.result.file = file_name;
      results.tests.push_back(std::move(entry.result));
    } catch (const Error& error) {
      complain(error);
    }
  }
  const std::string log = fingerprint(text);
  for (size_t i = 0; i < results.tests.size(); ++i) {
    TestResult& result = results.tests[i];
    result.code = "litmus7 " + result.condition;
    result.runs = {{log + "-" + std::to_string(i), 0, file_name, result.report}};
  }
  return results;
}

}  // namespace fenceline
