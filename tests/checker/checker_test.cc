#include <fmt/format.h>

#include "checker/judging.h"
#include "checker/search/explain.h"
#include "frontend/common/table_reader.h"
#include "reporting/results/explanation_text.h"

namespace fenceline {
namespace {

constexpr const char* kStoreBuffering =
    "threads:\n- store(x, 1); r0 = load(y)\n- store(y, 1); r0 = load(x)\n"
    "exists: 0:r0=0 /\\ 1:r0=0";

}  // namespace

// The cycle crosses from one word of a row to the next, and to a third.
TEST(Checker, AnExecutionMayHaveMoreThan64Events) {
  for (const int padding : {31, 70}) {
    std::string stores;
    for (int i = 0; i < padding; ++i) stores += "store(z, 1); ";
    const LitmusTest test = parse_one(
        "threads:\n- store(x, 1); " + stores + "fence(seq_cst); r0 = load(y)\n- store(y, 1); " +
        replace_all(stores, "z", "w") + "fence(seq_cst); r0 = load(x)\nexists: 0:r0=0 && 1:r0=0");
    for (const char* name : {"sc", "cpp20", "lkmm"})
      EXPECT_EQ(of_source(test, name).found_states().size(), 3U) << name;
    EXPECT_EQ(of_code(test, table_for(Arch::kPower)).found_states().size(), 3U);
  }
}

TEST(Checker, TooManyStatesStillGiveAVerdict) {
  for (const auto& [fence, observation] :
       {std::pair("fence(seq_cst)", Observation::kNever), std::pair("", Observation::kSometimes)}) {
    std::string threads = "threads:\n";
    Strings terms;
    for (int i = 0; i < 20; ++i) {
      threads += fmt::format("- r0 = load(x{}); {}; store(x{}, 1)\n", i,
                             i == 7 ? fence : "fence(seq_cst)", (i + 1) % 20);
      terms.push_back(std::to_string(i) + ":r0=1");
    }
    const LitmusTest test = parse_one(threads + "exists: " + join(terms, " && "));
    const model::Judgement judgement = of_source(test, "lkmm");
    EXPECT_TRUE(judgement.has_only_examples);
    EXPECT_FALSE(judgement.all_states() != nullptr);
    EXPECT_EQ(judgement.observation(test.question), observation);
  }
}

TEST(Checker, OnlyRc11ForbidsLoadBufferingAndNeitherInventsAValue) {
  const LitmusTest buffering = parse_one(
      "threads:\n- r0 = load(x); store(y, 1)\n- r0 = load(y); store(x, 1)\nexists: 0:r0=1 /\\ "
      "1:r0=1");
  EXPECT_EQ(of_source(buffering, "cpp20").observation(buffering.question), Observation::kSometimes);
  EXPECT_EQ(of_source(buffering, "rc11").observation(buffering.question), Observation::kNever);
  const LitmusTest copying = parse_one(
      "threads:\n- r0 = load(x); store(y, r0)\n- r0 = load(y); store(x, r0)\nexists: 0:r0=42");
  EXPECT_THAT(spelled(copying, of_source(copying, "cpp20")), ElementsAre("0:r0=0;"));
}

TEST(Checker, ARaceNamesItsTwoAccesses) {
  const std::string text =
      "threads:\n- store(x, 1, plain); store(y, 1, release)\n"
      "- r0 = load(y, acquire); if (r0) r1 = load(x, plain)";
  EXPECT_EQ(of_source(parse_one(text), "cpp20").is_racy(), false);
  EXPECT_THAT(
      describe(
          of_source(parse_one(replace_all(text, "acquire", "raw")), "cpp20").flags.at(0).events),
      UnorderedElementsAre(StartsWith("thread 0: write x=1"), StartsWith("thread 1: read x=")));
}

TEST(Checker, ASpinLoopIsExactAndACountingLoopIsBounded) {
  const std::string writer = "threads:\n- store(x, 1)\n- ";
  EXPECT_TRUE(of_source(parse_one(writer + "while (!load(x)) {}"), "sc").is_complete());
  EXPECT_TRUE(of_source(parse_one(writer + "while (!load(x)) r0++"), "sc").is_bounded());
}

TEST(Checker, SaysWhyItDoesNotKnow) {
  const LitmusTest timed = parse_one("arch: x86_64\nthreads:\n- rdtsc\nobserve: [0:rax]");
  EXPECT_THAT(why_unknown(of_code(timed, table_for(Arch::kX86))), HasSubstr("rdtsc"));
  std::string large = "threads:\n- ";
  for (int i = 0; i < model::kMostEvents; ++i) large += "store(x, 1); ";
  EXPECT_THAT(why_unknown(of_source(parse_one(large), "sc")), HasSubstr("1,000 events"));
}

TEST(Checker, AnArmAtomicReadBackEarlyOrdersNothing) {
  const LitmusTest test = parse_one(
      "arch: aarch64\ninit: {0:X1: x, 0:X3: y, 1:X1: x, 1:X3: y}\nthreads:\n"
      "- MOV X0,#1; STR X0,[X1]; DMB SY; STR X0,[X3]\n"
      "- MOV X0,#2; STADD X0,[X3]; LDR X2,[X3]; DMB LD; LDR X4,[X1]\nexists: 1:X2=3 /\\ 1:X4=0");
  EXPECT_EQ(of_code(test, table_for(Arch::kArm)).observation(test.question),
            Observation::kSometimes);
}

TEST(Explain, GivesTheCycleOrAnExecution) {
  const LitmusTest test = parse_one(kStoreBuffering);
  const auto explained = [decoded = model::decode(test, nullptr)](const std::string& name) {
    const model::Model& model = model::model_named(name);
    return model::explain(decoded, model, model::judge(decoded, model));
  };
  const Explanation forbidden = explained("sc");
  EXPECT_THAT(explanation_text(forbidden, "sc"),
              testing::AllOf(HasSubstr("forbids"), HasSubstr("-po->"), HasSubstr("-fr->")));
  EXPECT_THAT(explanation_graphviz(forbidden, "sc", "SB"), StartsWith("digraph"));
  EXPECT_THAT(explanation_text(explained("cpp20"), "cpp20"),
              testing::AllOf(HasSubstr("from the initial value"), Not(HasSubstr("cycle"))));
}

}  // namespace fenceline
