#include "checker/judging.h"

namespace fenceline {
namespace {

constexpr const char* kRing =
    "threads:\n- store(x, 1); r0 = load(y)\n- store(y, 1); r0 = load(x)\n"
    "exists: 0:r0=0 /\\ 1:r0=0";

model::Judgement under(const std::string& cat, const model::CatOptions& options = {},
                       const char* test = kRing) {
  return model::judge(parse_one(test), nullptr, model::parse_model("M\n" + cat, "m.cat", options));
}

// Three if the model is as strong as sc here, and four if it allows store buffering.
size_t states_under(const std::string& cat, const model::CatOptions& options = {}) {
  const model::Judgement judgement = under(cat, options);
  EXPECT_EQ(why_unknown(judgement), "") << cat;
  return judgement.found_states().size();
}

std::string cat_error(const std::string& cat) {
  return error_of([&] { model::parse_model(cat, "m.cat"); });
}

}  // namespace

// Each is a way to say "acyclic po | ORDER", which is strong only if ORDER is fr.
TEST(Cat, EachConstructDecidesTheVerdict) {
  // NOLINTBEGIN(bugprone-suspicious-missing-comma): some models take two lines
  for (const char* cat : {
           "acyclic po | ORDER",
           "let rec t = po | ORDER | t; t\nirreflexive t",
           "acyclic po | (try undefined with ORDER)",
           "acyclic po | (try ORDER with fr)",
           "let (a, b) = (po, ORDER) acyclic a | b",
           "let both(a, b) = a | b let pair = (po, ORDER) acyclic both pair",
           "let plus a = fun b -> a | b acyclic plus po ORDER",
           "procedure p(r) = acyclic po | r end call p(ORDER) as named",
           "forall r in {0, ORDER} do acyclic po | r end",
           "enum E = 'weak || 'strong acyclic po | match 'strong with 'weak -> 0 || _ -> ORDER end",
           "let rec u S = match S with {} -> 0 || r ++ s -> r | u s end\nacyclic u {po, ORDER}",
           "acyclic po | (if \"unset\" || not \"unset\" then ORDER else fr)",
           "if \"unset\" include \"missing.cat\" else acyclic po | ORDER end",
           "show po, fr as both unshow rf acyclic po | ORDER",
           "let rec S = IW | range([S]; co) acyclic po | ORDER; [S]",
           "let rec open = R \\ domain(edges) and edges = edges | [open]; ORDER acyclic po | edges",
           // These take an execution apart.
           "acyclic po | (if ORDER = 0 then 0 else ORDER)",
           "acyclic po | (if id subset id then ORDER else 0)",
           "with total from linearisations(M, po) acyclic total | ORDER",
           "forall e in R do irreflexive [{e}]; (po | ORDER)+ end",
           "let rec copy S = match S with {} -> 0 || pair ++ others -> pair ++ copy others "
           "end\nacyclic po | copy ORDER",
           "let rec all S = match S with {} -> 0 || s ++ others -> s * s | all others end\nacyclic "
           "po | ORDER & all (classes-loc M)",
           "with r from map (fun x -> x | po) {ORDER} let rec t = r | t; t irreflexive t",
       }) {
    EXPECT_EQ(states_under(replace_all(cat, "ORDER", "fr")), 3U) << cat;
    EXPECT_EQ(states_under(replace_all(cat, "ORDER", "co")), 4U) << cat;
  }
  // NOLINTEND(bugprone-suspicious-missing-comma)
}

TEST(Cat, AVariantIsChosenByName) {
  const std::string cat = "catdep\nacyclic if \"strong\" && not \"off\" then po | fr else po";
  EXPECT_EQ(states_under(cat), 4U);
  EXPECT_EQ(states_under(cat, {"", {}, {"strong"}}), 3U);
  EXPECT_EQ(states_under(cat, {"", {}, {"strong", "off"}}), 4U);
}

// In a part of an execution, a write that is to be read has no reader yet.
TEST(Cat, AnAxiomThatMoreEventsCanMendDoesNotPrune) {
  EXPECT_THAT(spelled(parse_one(kRing), under("empty W \\ IW \\ domain(rf)")),
              ElementsAre("0:r0=1; 1:r0=1;"));
  EXPECT_EQ(states_under("~empty [W \\ IW]; rf"), 3U);
}

TEST(Cat, OnlyAChoiceThatPassesRaisesAFlag) {
  const model::Judgement judgement = under(
      "with r from {po, id}\nflag irreflexive r as strict\nflag ~irreflexive r as loose\nacyclic "
      "r");
  ASSERT_EQ(judgement.flags.size(), 1U);
  EXPECT_EQ(judgement.flags[0].name, "strict");
}

TEST(Cat, AModelMayChooseItsOwnCoherenceOrder) {
  const char* twice = "threads:\n- store(x, 1); store(y, 2)\n- store(y, 1); store(x, 2)";
  const std::string chosen = "with mine from linearisations(W, co0)\nacyclic po | mine & loc";
  EXPECT_EQ(under(chosen, {}, twice).found_states(),
            of_source(parse_one(twice), "sc").found_states());
}

TEST(Cat, AMistakeIsPlaced) {
  EXPECT_THAT(cat_error("M\nacyclic poo"),
              testing::AllOf(HasSubstr("m.cat:2:9"), HasSubstr("'po'")));
  EXPECT_THAT(cat_error("M\nacyclic W"), HasSubstr("m.cat:2:"));
  EXPECT_THAT(cat_error("M\nacyclic po rf"), HasSubstr("is an operator missing"));
  EXPECT_THAT(cat_error("M\nprocedure p(a) = empty a"), HasSubstr("expected 'end'"));
  EXPECT_THAT(cat_error("M\nlet f(a, b) = a | b\nacyclic f(po)"), HasSubstr("needs 2 values"));
  EXPECT_THAT(cat_error("M\nlet rec f x = try f x with f x\nacyclic f po"),
              HasSubstr("expand too far"));
  EXPECT_THAT(cat_error("M\ninclude \"mine.cat\""), HasSubstr("-I"));
  EXPECT_THAT(why_unknown(under("with r from {po}\nacyclic r | poo")), HasSubstr("m.cat:3:13"));
}

}  // namespace fenceline
