#include <map>

#include "reporting/results/litmus7_reader.h"
#include "support/checks.h"

namespace fenceline {
namespace {

struct Reading {
  std::vector<TestResult> tests;
  Strings complaints;
};

Reading read_log(const std::string& text) {
  Reading reading;
  const auto complain = [&](const Error& error) {
    reading.complaints.push_back(error.in("t").text());
  };
  reading.tests = parse_litmus7_log(text, "t", complain).tests;
  return reading;
}

// As msum7 writes it, with no state starred.
std::string summed(const std::string& kind, const std::string& witnesses,
                   const std::string& quantifier) {
  return "Test A " + kind + "\nHistogram (2 states)\n7 :> 0:r1=0; x=1;\n93 :> 0:r1=1; x=1;\nOk\n" +
         "Witnesses\n" + witnesses + "\nCondition " + quantifier + " (0:r1=0 /\\ x=1)\n\n";
}

}  // namespace

TEST(Litmus7Reader, PutsTheConditionToStatesWithoutStars) {
  for (const std::string& log : {summed("Allow", "Positive: 7 Negative: 93", "exists"),
                                 summed("Forbid", "Positive: 93 Negative: 7", "~exists"),
                                 summed("Require", "Positive: 7 Negative: 93", "forall")}) {
    const Reading reading = read_log(log);
    ASSERT_EQ(reading.tests.size(), 1U) << log;
    EXPECT_EQ(reading.tests[0].report.tally.positive, 7U);
    EXPECT_EQ(reading.tests[0].report.tally.iterations, 100U);
  }
}

TEST(Litmus7Reader, LeavesOutATestThatIsCutShortOrDoesNotAddUp) {
  const std::string whole = summed("Allow", "Positive: 7 Negative: 93", "exists");
  for (const auto& [rest, complaint] : std::map<std::string, std::string>{
           {whole.substr(0, whole.find("93 :>")), "2 states are announced and 1 given"},
           {whole.substr(0, whole.find(" x=1;\nOk")), "is cut short"},
           {summed("Allow", "Positive: 0 Negative: 100", "exists"), "does not add up"}}) {
    const Reading reading = read_log(whole + rest);
    EXPECT_EQ(reading.tests.size(), 1U);
    EXPECT_THAT(reading.complaints, ElementsAre(HasSubstr(complaint)));
  }
}

}  // namespace fenceline
