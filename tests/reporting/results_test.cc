#include "reporting/formats/histogram.h"
#include "reporting/formats/litmus7_log.h"
#include "reporting/results/json.h"
#include "reporting/results/stored.h"
#include "runtime/result_folder.h"
#include "support/checks.h"

namespace fenceline {
namespace {

Results stored_sample() {
  return parse_results(read_file(FENCELINE_TEST_DATA "/reporting/schema1/SB.json")).at(0);
}

TestResult sample_with(Quantifier quantifier, uint64_t weak, uint64_t others) {
  TestResult result = stored_sample().tests.at(0);
  result.quantifier = quantifier;
  result.report.tally = {weak + others, weak, 1, {{"0:r0=1;", others, false}}};
  if (weak > 0) result.report.tally.states.push_back({"0:r0=0;", weak, true});
  return result;
}

}  // namespace

TEST(Stored, Schema1OpensWhole) {
  const Results results = stored_sample();
  const TestResult& result = results.tests.at(0);
  EXPECT_EQ(result.name, "SB");
  EXPECT_EQ(result.counted(), 1'000'000U);
  EXPECT_FALSE(result.report.placements.at(0).settings.empty());
}

// Later releases may add keys, but must keep every line of these.
TEST(Stored, EverySampleComesBackLineForLine) {
  for (const Path& file : runtime::result_files(FENCELINE_TEST_DATA "/reporting/schema1")) {
    const std::string text = read_file(file);
    const std::string again = replace_all(json_text(parse_results(text).at(0)), ",\n", "\n");
    for (const std::string& line : split(replace_all(text, ",\n", "\n"), '\n')) {
      EXPECT_THAT(again, HasSubstr(line + "\n")) << file;
    }
  }
}

TEST(Stored, CountsKeepAll64Bits) {
  const Results results{{}, {sample_with(Quantifier::kExists, 3, (uint64_t{1} << 63U) + 1)}};
  EXPECT_EQ(parse_results(json_text(results)).at(0).tests[0].counted(), (uint64_t{1} << 63U) + 4);
}

TEST(Stored, ADamagedFileIsNamedAndTheRestOpen) {
  const TemporaryFolder folder;
  const std::string text = json_text(stored_sample());
  write_file(folder / "a.json", text.substr(0, 300));
  write_file(folder / "b.json", text);
  write_file(folder / "c.json", replace_all(text, "\"schema\": 1", "\"schema\": 99"));
  Strings complaints;
  const auto read =
      read_stored(folder.path(), [&](const Diagnostic& why) { complaints.push_back(why.text()); });
  EXPECT_EQ(read.at(0).tests.size(), 1U);
  EXPECT_THAT(complaints,
              ElementsAre(HasSubstr("a.json: is damaged"), HasSubstr("c.json: has schema 99")));
}

TEST(Histogram, ThreeInABillionShows) {
  EXPECT_THAT(histogram_text(sample_with(Quantifier::kExists, 3, 999'999'997), {}),
              testing::AllOf(HasSubstr("* 0:r0=0;            3  3.0e-09  ."), HasSubstr("99.99%")));
}

TEST(Histogram, NeverSeenComesWithItsBoundAndCaveat) {
  EXPECT_NEAR(upper_bound_on_rate(1), 0.95, 1e-12);
  EXPECT_THAT(histogram_text(sample_with(Quantifier::kExists, 0, 1'000'000'000), {}),
              testing::AllOf(HasSubstr("below 3.0e-09 at 95%"), HasSubstr("They are not")));
}

TEST(Findings, FollowTheQuantifier) {
  EXPECT_EQ(exit_status(sample_with(Quantifier::kExists, 1, 1)), 0);
  EXPECT_EQ(exit_status(sample_with(Quantifier::kForbidden, 1, 1)), 1);
  EXPECT_EQ(exit_status(sample_with(Quantifier::kForbidden, 0, 1)), 0);
  EXPECT_EQ(exit_status(sample_with(Quantifier::kForall, 1, 1)), 1);
}

TEST(Litmus7Log, HasTheLinesThatItsReadersNeed) {
  EXPECT_EQ(litmus7_log(sample_with(Quantifier::kForbidden, 2, 5)),
            "Test SB Forbidden\nHistogram (2 states)\n5     :>0:r0=1;\n2     *>0:r0=0;\nNo\n\n"
            "Witnesses\nPositive: 5, Negative: 2\n"
            "Condition ~exists (0:r0=0 /\\ 1:r0=0) is NOT validated\n"
            "Observation SB Sometimes 2 5\nTime SB 1.00\n\n");
}

}  // namespace fenceline
