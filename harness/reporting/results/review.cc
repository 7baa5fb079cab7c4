#include "reporting/results/review.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/limits.h"
#include "base/quantity.h"
#include "reporting/results/json.h"
#include "runtime/stored_form.h"

namespace fenceline {
namespace {

using Grade = Review::Grade;

// False if the test had no answer, and so there is no more to say.
bool read_heading(const JsonValue& test, Review& review) {
  review.name = test.at("name").text();
  review.file = test.at("file").text();
  const std::string& arch = test.optional("arch").text();
  review.judge = test.at("model").text() + (arch.empty() ? "" : ", on " + arch);
  const Status status = test.at("status").choice(Status::kError);
  if (status == Status::kOk) return true;
  review.grade = status == Status::kError ? Grade::kError : Grade::kSkipped;
  review.verdict = test.optional("message").text();
  return false;
}

void add_findings(const JsonValue& test, Review& review) {
  for (const JsonValue& finding : test.optional("findings").items())
    review.remarks.push_back({finding.at("kind").text(), finding.at("message").text(),
                              excerpts_from(finding.optional("excerpts"))});
  const Strings problems = test.optional("problems").texts();
  if (!problems.empty())
    review.remarks.push_back(
        {"condition", join(problems, " "), excerpts_from(test.at("excerpts"))});
  // Earlier releases say only that something is wrong.
  const auto is_wrong = [](const JsonValue& each) {
    return each.at("expected").text() != each.at("found").text();
  };
  if (review.remarks.empty() &&
      (test.optional("violable").boolean() || !test.optional("broken").items().empty() ||
       std::ranges::any_of(test.optional("expect").items(), is_wrong)))
    review.remarks.push_back({"condition", "The model allows what the test does not expect."});
  if (review.remarks.empty() && test.find("findings") == nullptr && test.optional("racy").boolean())
    review.remarks.push_back({"race", "It has a data race."});
}

Review review_of_check(const JsonValue& test) {
  Review review;
  if (!read_heading(test, review)) return review;
  add_findings(test, review);
  const std::string& observation = test.at("observation").text();
  const bool is_complete = test.find("complete") != nullptr
                               ? test.at("complete").boolean()
                               : observation != "unknown" && !test.optional("bounded").boolean();
  const std::string& condition = test.at("condition").text();
  const bool has_condition = !condition.empty() && condition != "true";
  const bool is_known = is_complete && (observation != "unknown" || !has_condition);
  Strings parts;
  if (!review.remarks.empty()) parts.push_back(counted(review.remarks.size(), "finding"));
  if (has_condition && observation != "unknown")
    parts.push_back(condition + " holds " + observation);
  if (review.remarks.empty() && !is_known) {
    parts.push_back("not all is known, because " + test.optional("reason").text());
  } else if (parts.empty()) {
    const std::string& covered = test.optional("covered").text();
    parts.push_back("no finding" + (covered.empty() ? "" : " in " + covered));
  }
  review.verdict = join(parts, "; ");
  review.grade =
      review.remarks.empty() ? (is_known ? Grade::kPasses : Grade::kUnknown) : Grade::kFails;
  // With both verdicts, the source's has the stacks.
  const JsonValue& told = test.find("explanation") != nullptr ? test : test.optional("source");
  review.explanation = told.optional("explanation").text();
  if (const JsonValue* execution = told.find("execution"))
    review.execution = sketch_from(*execution);
  review.thread_names = told.optional("thread_names").texts();
  return review;
}

Review review_of_advice(const JsonValue& test) {
  Review review{Review::Command::kAdvise};
  if (!read_heading(test, review)) return review;
  const std::string& flaw = test.at("flaw").text();
  const std::string& reason = test.at("reason").text();
  review.explanation = test.optional("explanation").text();
  Strings parts = {flaw.empty() ? "nothing wrong was found" : "it allows " + flaw};
  for (const JsonValue& fix : test.at("fixes").items()) {
    for (const JsonValue& change : fix.at("changes").items()) {
      const std::string& without = change.at("without").text();
      review.remarks.push_back(
          {"change",
           change.at("change").text() + (without.empty() ? "" : ". Without it: " + without),
           excerpts_from(change.optional("excerpts"))});
    }
    review.diff = fix.optional("diff").text();
    if (!review.remarks.empty())
      parts.push_back(counted(review.remarks.size(), "change") + " advised" +
                      (test.at("proved").boolean() ? ", proved cheapest" : ""));
    break;
  }
  if (!reason.empty()) parts.push_back(reason);
  review.verdict = join(parts, "; ");
  review.grade = review.remarks.empty() ? Grade::kPasses : Grade::kImproves;
  if (test.optional("bounded").boolean() || test.at("fixes").items().empty())
    review.grade = Grade::kUnknown;
  if (!flaw.empty()) review.grade = Grade::kFails;
  return review;
}

std::string trial_of(const JsonValue& run) {
  return fmt::format("{} in {}", counted(run.at("seen").count(), "time"),
                     counted(run.at("iterations").count(), "iteration"));
}

Review review_of_cause(const JsonValue& cause) {
  Review review{Review::Command::kTriage, Grade::kFails, cause.at("title").text(),
                cause.at("folder").text()};
  const std::string& venue = cause.optional("venue").text();
  review.judge = cause.at("model").text() + ", on " + trim(venue + " " + cause.at("arch").text());
  const Strings tests = cause.at("tests").texts();
  review.verdict =
      "explains " + counted(tests.size(), "test") + "; " +
      (cause.at("reproduced").boolean() ? "the smallest failed " + trial_of(cause.at("run"))
                                        : "it was not seen again, and so not shrunk");
  const std::string& axiom = cause.at("axiom").text();
  review.remarks.push_back(
      {"cause",
       (axiom.empty() ? "" : "It breaks the axiom '" + axiom + "'. ") + "It was seen in " +
           join(tests, ", ") + ".",
       excerpts_in(cause.optional("listing").text(), "the smallest test", {})});
  review.explanation = cause.optional("explanation").text();
  if (const JsonValue* execution = cause.find("execution"))
    review.execution = sketch_from(*execution);
  return review;
}

}  // namespace

std::optional<std::vector<Review>> reviews_in(const std::string& text) {
  // A campaign has thousands of results, which should not be parsed twice.
  const auto has = [&](const char* key) { return text.find(key) != std::string::npos; };
  if (!has(R"("observation":)") && !has(R"("fixes":)") && !has(R"("causes":)")) return std::nullopt;
  if (has(R"("placements":)")) return std::nullopt;
  const JsonValue json = runtime::parse_frame(text);
  std::vector<Review> all;
  for (const JsonValue& cause : json.optional("causes").items())
    all.push_back(review_of_cause(cause));
  for (const JsonValue& each : json.optional("set_aside").items())
    all.push_back({.command = Review::Command::kTriage,
                   .grade = Grade::kFails,
                   .name = each.at("test").text(),
                   .verdict = "set aside: " + each.at("message").text()});
  for (const JsonValue& test : json.optional("tests").items()) {
    if (test.find("seed") != nullptr) return std::nullopt;
    all.push_back(test.find("fixes") != nullptr ? review_of_advice(test) : review_of_check(test));
  }
  return all;
}

std::vector<Review> reviews_of_causes(const Path& folder) {
  std::error_code ignored;
  std::vector<Path> folders = {folder};
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored))
    folders.push_back(entry.path());
  std::ranges::sort(folders);
  std::vector<Review> all;
  for (const Path& each : folders) {
    const auto has = [&](const char* name) { return is_regular_file(each / name, ignored); };
    if (!has("repro.c") || !has("test.yaml") || !has("README.md")) continue;
    const std::string test = read_file(each / "test.yaml", limits::kFileBytes);
    all.push_back({.command = Review::Command::kTriage,
                   .grade = Grade::kFails,
                   .name = (each / "").lexically_normal().parent_path().filename(),
                   .file = each,
                   .verdict = "a cause of violations",
                   .remarks = {{"cause", "This is the smallest test that has it.",
                                excerpts_in(test, each / "test.yaml", {})}},
                   .explanation = read_file(each / "README.md", limits::kFileBytes)});
  }
  return all;
}

}  // namespace fenceline
