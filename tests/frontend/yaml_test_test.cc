#include "support/parsing.h"

namespace fenceline {
namespace {

Strings names_of(const std::string& text) {
  Strings names;
  for (const Test& test : parse_tests(text, "t")) names.push_back(test.name);
  return names;
}

std::string condition_of(const std::string& condition) {
  const Question question =
      parse_one("threads: ['r0 = load(x); r1 = &y', 'r0 = load(y)']\nexists: " + condition)
          .question;
  return question.spell(question.condition);
}

}  // namespace

TEST(YamlTest, ReadsEveryKey) {
  const LitmusTest test = parse_one(R"(
name: MP
doc: Passes a message.
types: {y: uint8}
init: {x: -1, p: "&a[1]", a: [1, 2], "1:r2": 7}
threads:
  - |
    store(x, 1); store(y, 1, release)
  - - r10 = load(y, acquire)
    - r1 = load(x)
forbidden: 1:r10=1 /\ 1:r1=-1
observe: [a, "1:r2"]
filter: x=1
expect: {sc: never}
)");
  EXPECT_EQ(test.name, "MP");
  EXPECT_EQ(test.doc, "Passes a message.");
  EXPECT_EQ(test.find_location("y")->type, (Type{1, false}));
  EXPECT_EQ(test.find_location("p")->initial[0], (Value{8, "a"}));
  EXPECT_EQ(test.threads[0].body[1].expr.access()->order, Order::kRelease);
  EXPECT_EQ(test.question.quantifier, Quantifier::kForbidden);
  EXPECT_EQ(test.question.spell(State(6)), "1:r1=0; 1:r2=0; 1:r10=0; a[0]=0; a[1]=0;");
  EXPECT_EQ(test.expectations.at(0).model, "sc");
}

TEST(YamlTest, WithoutAConditionEverythingIsObserved) {
  EXPECT_EQ(parse_one("threads: ['r0 = load(x)', 'store(a[1], 1)']").question.spell(State(4)),
            "0:r0=0; a[0]=0; a[1]=0; [x]=0;");
}

TEST(YamlTest, ConditionsTakeEverySpelling) {
  const std::string herd = R"(0:r0=1 \/ (~(1:r0=2) /\ 0:r1=y))";
  EXPECT_EQ(condition_of(R"(0:r0=1 \/ ~1:r0=2 /\ 0:r1=y)"), herd);
  EXPECT_EQ(condition_of("P0:R0 == 1 || 1:r0 != 2 && 0:r1 == &y"), herd);
  EXPECT_EQ(condition_of("“0:r0=1 ∨ ¬(1:r0=2) ∧\u00a00:r1=y”"), herd);
  EXPECT_EQ(condition_of("0:r0=1:r0"), "0:r0=1:r0");
}

TEST(YamlTest, VaryMakesAFamily) {
  const std::string threads = "threads: ['store(x, 1, $W); $F; r0 = load(x, ${R})']\n";
  EXPECT_THAT(
      names_of("name: A\nvary: {W: [raw, release], R: [raw, acquire], F: ['']}\n" + threads),
      ElementsAre("A+raw+raw", "A+raw+acquire", "A+release+raw", "A+release+acquire"));
  EXPECT_THAT(
      names_of("name: A-$form\nvary: {form: {weak: {W: raw, R: raw}, fenced: {W: raw, R: raw, "
               "F: fence(seq_cst)}}}\n" +
               threads),
      ElementsAre("A-weak", "A-fenced"));
}

TEST(YamlTest, AFamilyExpectsByPattern) {
  const auto tests = parse_tests(
      "name: A\nvary: {W: [raw, release]}\nthreads: ['store(x, 1, $W)']\n"
      "expect: {sc: {never: '*+release', always: '*'}}",
      "t");
  EXPECT_EQ(tests[0].expectations.at(0).answer, Expectation::Answer::kAlways);
  EXPECT_EQ(tests[1].expectations.at(0).answer, Expectation::Answer::kNever);
}

TEST(YamlTest, ErrorsSayWhereAndWhatWouldBeRight) {
  const std::string one = "threads:\n  - |\n    r0 = load(x)\n";
  const std::vector<std::array<std::string, 3>> cases = {
      {one + "exsits: x=1", "t:4:1: unknown key", "did you mean 'exists'?"},
      {one + "name: a\nname: b", "t:5:1: the key 'name' is repeated", "keep one"},
      {one + "name: a\nNAME: b", "t:5:1: the key 'name' is repeated", "keep one"},
      {one + "init: {x: 1, x: 2}", "t:4:14: the key 'x' is repeated", "keep one"},
      {one + "exists: 0:r1=1", "t:4:9: thread 0 never sets r1", "it sets r0"},
      {one + "  - r1 = 1\nexists: x=0 /\\ 0:r1=1", "t:5:16:", "did you mean 1:r1?"},
      {one + "exists: 2:r0=1", "t:4:9: there is no thread 2", "0 to 0"},
      {one + "exists: r0=1", "t:4:9:", "as in 0:r0"},
      {one + "exists: z=1", "t:4:9: no location is called 'z'", "only x"},
      {one + "exists: x=1\nforall: x=1", "t:5:9: a second condition", "keep one"},
      {one + "exists: x=1 x=2", "t:4:13: expected", "or the end"},
      {one + "init: {x: 9223372036854775808}", "t:4:11:", "to 9223372036854775807"},
      {one + "init: {x: 1.5}", "t:4:11:", "whole numbers"},
      {one + "types: {x: int8}\nexists: x=200", "t:5:11: 200 is out of range", "-128 to 127"},
      {one + "init: {p: &x}", "t:4:11: YAML reads &x as an anchor", "in quotes"},
      {one + "init: {x:1}", "t:4:8:", "space after the colon"},
      {one + "exists: !(x=1)", "t:4:9: YAML reads a leading !", "in quotes"},
      {one + "exists: ~", "t:4:9: YAML reads a lone ~", "in quotes"},
      {one + "exists: \"x=1 /\\x=1\"", "t:4:", "single ones"},
      {one + "expect: {sc: nevr}", "t:4:14:", "did you mean 'never'?"},
      {one + "vary: {W: [raw]}", "t:4:8: nothing uses $W", "remove it"},
      {one + "    store(x, 1, acquire)", "t:4:17: store cannot be acquire", "release"},
      {one + "    r1 = load(x, aquire)", "t:4:18:", "did you mean 'acquire'?"},
      {one + "    r1 = laod(x)", "t:4:10:", "did you mean 'load'?"},
      {one + "    r1 = load(x, $R)", "t:4:18: $R has no values", "vary"},
      {one + "    x = 1", "t:4:5:", "store(x, value)"},
      {one + "    r1 = x", "t:4:10:", "load(x)"},
      {one + "    r1 = load(r0)", "t:4:15:", "*r0"},
      {one + "    r1 = load(*r0)", "t:4:16:", "&x"},
      {one + "    r1 = store(x, 1)", "t:4:10: store gives no value", "statement"},
      {one + "    r1 = 99999999999999999999", "t:4:10:", "at most 64 bits"},
      {one + "    r1 = load(a[r0])", "t:4:17: this index varies", "init"},
      {one + "    store(a[2], 1)\ninit: {a: [0, 0]}", "t:4:13: index 2 is out of range", "0 to 1"},
      {one + "    if (r0 = 1) {}", "t:4:9:", "=="},
      {one + "    while (r0)\n    r1 = 1", "t:4:15:", "{} is an empty one"},
      {one + "    fence()", "t:4:11:", "seq_cst"},
      {one + "    store(x, 1, $W)\nvary: {W: [raw, relase]}", "t:5:17:", "did you mean 'release'?"},
      {"threads:\n\t- r0 = 1", "t:2:1: a tab", "spaces"},
      {"threads: [[store(x, 1)]]", "t:1:12:", "in quotes"},
      {"name: a", "t:1:1: the key 'threads' is missing", ""},
      {"", "t:1:1: the file is empty", "threads"},
      {"threads: ['fetch_add(x, 1)']\nplace: {straddle: x}", "t:1:12: x straddles", "plain loads"},
      {"threads: ['store(x, 1); store(y, 1)']\nplace: {word: [x, y]}", "t:2:9:", "narrower"},
  };
  for (const auto& [text, start, advice] : cases) {
    EXPECT_THAT(parse_error(text), testing::AllOf(StartsWith(start), HasSubstr(advice))) << text;
  }
}

}  // namespace fenceline
