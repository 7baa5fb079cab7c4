#include "reporting/figures/presentation.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/parallel.h"
#include "base/quantity.h"
#include "frontend/sources.h"
#include "frontend/text/encoding.h"
#include "reporting/figures/cost_grids.h"
#include "reporting/figures/coverage_map.h"
#include "reporting/figures/diagram.h"
#include "reporting/figures/execution.h"
#include "reporting/figures/rerun.h"
#include "reporting/formats/comparison.h"
#include "reporting/formats/cost_tables.h"
#include "reporting/formats/glossary.h"
#include "reporting/formats/histogram.h"
#include "reporting/formats/profile_text.h"
#include "reporting/formats/summary.h"
#include "reporting/results/summarise.h"

namespace fenceline {
namespace {

using Drawing = nlohmann::json;

Drawing state_of(const TestResult& result, const runtime::StateCount& row) {
  const bool is_ruled_out = row.count > 0 && result.rules_out(row);
  const std::string word = verdict_word(row);
  return {
      {"state", with_thread_names(row.state, result.thread_names)},
      {"is_marked", row.positive && result.quantifier != Quantifier::kNone},
      {"count", row.count},
      {"count_text", row.count > 0 ? group_digits(row.count) : term_of(Standing::kAllowed).words},
      {"share", row.count > 0 ? format_share(row.count, result.counted()) : ""},
      {"verdict", is_ruled_out && word != "FORBIDDEN" ? trim(word + " VIOLATED") : word},
      {"kind", is_ruled_out ? "forbidden" : lower_case(word)}};
}

Strings notes_on(const TestResult& result, size_t hidden) {
  Strings notes;
  if (!result.message.empty()) notes.push_back(result.message.text());
  if (!result.model_note.empty()) notes.push_back(doubt_of(result));
  if (result.stated)
    notes.push_back("Stated, not computed: the condition holds " + name_of(result.stated) + ".");
  if (result.status == Status::kOk)
    std::ranges::copy(caveats_of(result), std::back_inserter(notes));
  std::ranges::copy(sightings_of(result), std::back_inserter(notes));
  std::ranges::copy(texts_of(result.warnings), std::back_inserter(notes));
  if (hidden > 0) notes.push_back(group_digits(hidden) + " more states are not shown.");
  return notes;
}

Drawing detail_of(const TestResult& result, const OwnSource& source, Detail detail) {
  constexpr size_t kMostUnseen = 8;
  Drawing states = Drawing::array();
  for (const runtime::StateCount& row : rows_to_show(result))
    states.push_back(state_of(result, row));
  std::vector<runtime::StateCount> unseen =
      states.empty() ? std::vector<runtime::StateCount>{} : result.unseen();
  std::stable_partition(unseen.begin(), unseen.end(),
                        [&](const auto& row) { return is_sought(result, row); });
  for (size_t i = 0; i < std::min(unseen.size(), kMostUnseen); ++i)
    states.push_back(state_of(result, unseen[i]));
  Sketch execution =
      execution_of(result, detail == Detail::kReport ? read_alone(source) : source.test);
  execution.title = with_thread_names(execution.title, result.thread_names);
  const std::string condition =
      fmt::format("{} {}", name_of(result.quantifier),
                  with_thread_names(result.condition, result.thread_names));
  return {
      {"doc", join(words(result.doc), " ")},
      {"credit", result.source},
      {"condition", result.quantifier == Quantifier::kNone ? "" : condition},
      {"extent", group_digits(result.report.tally.iterations) + " iterations" +
                     (result.allowed.empty() ? "" : ", judged by " + result.judges(" and "))},
      {"states", states},
      {"notes",
       notes_on(result, result.report.tally.states.size() + unseen.size() - states.size())},
      {"arch", result.arch},
      {"source", source.text},
      {"download", download_name(result)},
      {"assembly", result.assembly},
      {"execution",
       execution.title.empty() ? Drawing() : json_of(diagram_of(execution, result.thread_names))}};
}

Drawing brief_of(const TestResult& result) {
  const uint64_t hits = hits_of(result);
  return {{"standing", term_of(standing_of(result)).key},
          {"words", standing_text(result)},
          {"share", hits > 0 ? format_share(hits, result.counted()) : ""},
          {"rate", hit_rate(result)},
          {"venue", result.venue()},
          {"is_oversubscribed", result.report.oversubscribed},
          {"file", result.file}};
}

Drawing column_of(const Column& column, size_t lacking, Detail detail) {
  const Results& results = column.results;
  Summary summary = summary_of(results.tests);
  summary.counts.at(static_cast<size_t>(Standing::kNotRun)) += lacking;
  const std::optional<Profile> profile =
      detail == Detail::kReport ? profile_of(results) : std::nullopt;
  return {{"label", column.label},
          {"machine", machine_text(results)},
          {"kernel", results.machine.kernel},
          {"microcode", results.machine.microcode},
          {"tests", results.tests.size()},
          {"verdict", summary.verdict},
          {"extent", summary.extent},
          {"states", summary.states},
          {"coverage", summary.coverage},
          {"faults", summary.faults},
          {"maps", detail == Detail::kReport ? coverage_maps(results.tests) : Drawing::array()},
          {"counts", summary.counts},
          {"profile", profile ? Drawing::parse(profile_json(*profile)) : Drawing()},
          {"costs", cost_grids(results.costs)},
          {"cost_method", cost_method(results.costs)},
          {"cost_refusals", refusals_of(results.costs)},
          {"provenance", results.costs.empty() ? "" : provenance_of(results)},
          {"cost_warnings", results.costs.warnings}};
}

Drawing drawing_of(const Review& review) {
  constexpr std::array kCommands = {"check", "advise", "triage"};
  // Each has the colours of a standing.
  constexpr std::array<std::array<const char*, 2>, 6> kGrades = {{{"violation", "fails"},
                                                                  {"error", "error"},
                                                                  {"unjudged", "unknown"},
                                                                  {"allowed", "can be cheaper"},
                                                                  {"seen", "passes"},
                                                                  {"not run", "skipped"}}};
  const auto& [standing, words] = kGrades.at(static_cast<size_t>(review.grade));
  Drawing remarks = Drawing::array();
  for (const auto& [kind, message, excerpts] : review.remarks)
    remarks.push_back({{"kind", kind},
                       {"message", message},
                       {"excerpts", Drawing::parse(valid_utf8(excerpts_json(excerpts)))}});
  return {{"command", kCommands.at(static_cast<size_t>(review.command))},
          {"standing", standing},
          {"words", words},
          {"is_notable", review.grade < Review::Grade::kPasses},
          {"is_bad", review.grade <= Review::Grade::kError},
          {"name", review.name},
          {"file", review.file},
          {"judge", review.judge},
          {"verdict", review.verdict},
          {"remarks", remarks},
          {"diff", review.diff},
          {"explanation", review.explanation},
          {"execution", review.execution.events.empty()
                            ? Drawing()
                            : json_of(diagram_of(review.execution, review.thread_names))}};
}

std::string headline_of(const std::vector<Review>& reviews) {
  const auto count = [&](Review::Grade grade) {
    return std::ranges::count(reviews, grade, &Review::grade);
  };
  Strings parts;
  for (const auto& [grade, words] : {std::pair{Review::Grade::kFails, "failed"},
                                     {Review::Grade::kError, "had an error"},
                                     {Review::Grade::kUnknown, "unknown"},
                                     {Review::Grade::kImproves, "can be cheaper"},
                                     {Review::Grade::kPasses, "passed"},
                                     {Review::Grade::kSkipped, "skipped"}}) {
    if (count(grade) > 0) parts.push_back(group_digits(count(grade)) + " " + words);
  }
  return parts.empty() ? "Nothing was found to report." : "Checks: " + join(parts, ", ") + ".";
}

std::string headline_of(const std::vector<Column>& columns,
                        const std::vector<ComparedTest>& tests) {
  if (tests.empty()) return "What atomics and fences cost";
  StandingCounts counts{};
  for (const Column& column : columns) {
    for (const TestResult& result : column.results.tests)
      ++counts.at(static_cast<size_t>(standing_of(result)));
  }
  std::string text = verdict_on(counts);
  const auto differs = [&](const ComparedTest& test) { return !test.difference(columns).empty(); };
  if (columns.size() > 1)
    text +=
        fmt::format(" {} of {} tests differ.", std::ranges::count_if(tests, differs), tests.size());
  return text;
}

template <typename Terms>
Drawing terms_of(const Terms& terms) {
  Drawing list = Drawing::array();
  for (const Term& term : terms)
    list.push_back({{"key", term.key}, {"words", term.words}, {"meaning", term.meaning}});
  return list;
}

}  // namespace

void keep_only(const Filters& filters, std::vector<Column>& columns) {
  Sources sources;
  const auto has_threads = [&](const TestResult& result) {
    const std::optional<Test>& test = sources.of(result.name, result.text, result.file).test;
    return test && filters.pass_threads(*test);
  };
  for (Column& column : columns) {
    std::erase_if(column.results.tests, [&](const TestResult& result) {
      return !filters.pass(result.suite, result.tags, result.name) ||
             (!filters.threads.empty() && !has_threads(result));
    });
  }
}

std::string presentation_of(const std::vector<Column>& columns, Detail detail,
                            std::vector<Review> reviews) {
  const std::vector<ComparedTest> tests = line_up(columns);
  Sources sources;
  std::map<const TestResult*, const OwnSource*> detailed;
  for (const Column& column : columns) {
    for (const TestResult& result : column.results.tests) {
      if (detail != Detail::kNotable || tests.size() <= kFewTests ||
          standing_of(result) <= Standing::kSeen)
        detailed[&result] = &sources.of(result.name, result.text, result.file);
    }
  }
  std::vector<Drawing> rows(tests.size());
  parallel_for(tests.size(), usable_threads(), [&](size_t i) {
    Drawing& row =
        rows[i] = {{"title", tests[i].title}, {"difference", tests[i].difference(columns)}};
    for (size_t column = 0; column < columns.size(); ++column) {
      const TestResult* result = tests[i].results[column];
      Drawing& each = row["results"].emplace_back();
      if (result == nullptr) continue;
      if (row.value("suite", "").empty()) row["suite"] = result->suite;
      each = brief_of(*result);
      if (detailed.contains(result))
        each["detail"] = detail_of(*result, *detailed.at(result), detail);
      if (detail == Detail::kReport && exit_status(*result) != 0 && !result->text.empty())
        each["rerun"] = rerun_of(*result, columns[column].results.machine, *detailed.at(result));
    }
  });
  std::string headline =
      tests.empty() && (columns.empty() || !reviews.empty()) ? "" : headline_of(columns, tests);
  if (headline.empty() || !reviews.empty()) headline = trim(headline + " " + headline_of(reviews));
  Drawing whole = {{"headline", headline},           {"reviews", Drawing::array()},
                   {"legend", terms_of(kStandings)}, {"terms", terms_of(glossary_terms())},
                   {"columns", Drawing::array()},    {"rows", std::move(rows)}};
  for (size_t i = 0; i < columns.size(); ++i) {
    const size_t lacking = std::ranges::count_if(
        tests, [&](const ComparedTest& test) { return test.results[i] == nullptr; });
    whole["columns"].push_back(column_of(columns[i], lacking, detail));
  }
  std::ranges::stable_sort(reviews, {}, &Review::grade);
  for (const Review& review : reviews) whole["reviews"].push_back(drawing_of(review));
  return whole.dump(-1, ' ', false, Drawing::error_handler_t::replace);
}

}  // namespace fenceline
