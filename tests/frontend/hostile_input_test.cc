// Whatever the bytes, parsing gives tests or an Error, and soon.
#include "frontend/text/encoding.h"
#include "support/parsing.h"

namespace fenceline {
namespace {

const Strings& samples() {
  static const Strings texts = {
      "name: A\nvary: {W: [raw, release]}\ninit: {p: '&x', a: [1, 2]}\nthreads:\n  - |\n"
      "    r0 = load(p); do { r1 += cas(*r0, 0, -1) } while (r1 < 2 && !r0)\n"
      "  - [lock(m), 'store(a[1], 0x10, $W)']\nexists: 0:r1=1 /\\ ~(a[0]=1 \\/ p=x)\n",
      "X86 t\n\"d\"\n{ int a[2]={1,2}; 0:EAX=x; %r=y; }\nP0 | P1;\nL: MOV [x],$1 | LOCK; INC "
      "[%r];\n"
      "locations [a;]\nforall (0:EAX=x => y=1)\n",
      "C t\n{ int *p = &x; }\nP0(int **p, atomic_int *x) { int *r0 = rcu_dereference(*p); (* c *)\n"
      "unsigned char r1 = atomic_add_return(1, r0 + 0); if (*r0) x[0]++; else\n"
      "atomic_compare_exchange_strong(x, &r1, 2); }\nexists 0:r0=x\n"};
  return texts;
}

std::string repeated(const std::string& text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace

TEST(HostileInput, DamagedTestsAreReadOrRefusedWithAPlace) {
  for (const std::string& sample : samples()) EXPECT_EQ(parse_error(sample), "no error");
  EXPECT_TRUE(rc::check([] {
    for (std::string text : samples()) {
      const auto anywhere = [&] {
        return *rc::gen::resize(100, rc::gen::inRange<size_t>(0, text.size()));
      };
      for (int edits = 0; edits < 6; ++edits) {
        const size_t at = anywhere();
        const std::string piece = text.substr(anywhere(), *rc::gen::inRange(0, 6));
        text.replace(at, *rc::gen::inRange(0, 4), piece);
        const std::string error = parse_error(text);
        RC_ASSERT(error == "no error" || is_digit(error[2]));
      }
    }
  }));
}

TEST(HostileInput, NumbersComeBackExact) {
  EXPECT_TRUE(rc::check([](int64_t number) {
    const std::string digits = std::to_string(number);
    const LitmusTest test =
        parse_one("init: {x: " + digits + "}\nthreads: [r0 = " + digits + "]\nexists: x=" + digits);
    RC_ASSERT(test.locations[0].initial[0].number == number);
    RC_ASSERT(constant_value(test.threads[0].body[0].expr.operands[0]).value() == number);
    RC_ASSERT(test.question.condition.value.number == number);
  }));
}

TEST(HostileInput, LimitsAreNamed) {
  std::string aliases = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  std::string locations;
  std::string axes;
  for (int i = 1; i < 300; ++i) {
    const std::string n = std::to_string(i);
    if (i < 12)
      aliases +=
          "a" + n + ": &a" + n + " [" + repeated("*a" + std::to_string(i - 1) + ", ", 8) + "]\n";
    locations += "store(x" + n + ", 1);";
    axes += "V" + n + ": [1, 2], ";
  }
  EXPECT_THAT(parse_error(aliases), HasSubstr("aliases expanded"));
  EXPECT_THAT(parse_error("a: " + repeated("[", 5000)), HasSubstr("nested more than 100"));
  EXPECT_THAT(parse_error("threads: ['r0 = " + repeated("(", 5000) + "']"),
              HasSubstr("nested more than 100"));
  EXPECT_THAT(parse_error("threads: ['r0 = " + repeated("1 + ", 5000) + "1']"),
              HasSubstr("nested more than 100"));
  EXPECT_THAT(parse_error("threads: [r0 = 1]\nexists: (" + repeated("~", 5000)),
              HasSubstr("nested more than 100"));
  EXPECT_THAT(parse_error("threads: [" + repeated("r0 = 1, ", 65) + "]"),
              HasSubstr("1 to 64 threads"));
  EXPECT_THAT(parse_error("threads: ['" + locations + "']"), HasSubstr("more than 256 locations"));
  EXPECT_THAT(parse_error("threads: [r0 = 1]\nvary: {" + axes + "}"),
              HasSubstr("more than 10000 tests"));
  EXPECT_THAT(error_of([] { load_tests("/dev/zero"); }), HasSubstr("limit of 1 MiB"));
}

TEST(Encoding, EveryWayOfSavingGivesTheSameText) {
  using namespace std::string_literals;
  const std::string clean = "a: é\nb\n";
  EXPECT_EQ(decode_text("\xEF\xBB\xBF"
                        "a:\xC2\xA0é\r\nb\r"),
            clean);
  EXPECT_EQ(decode_text("a: \xE9\nb\n"), clean);
  EXPECT_EQ(decode_text("\xFF\xFE"
                        "a\0:\0 \0\xE9\0\r\0\n\0b\0\n\0"s),
            clean);
  EXPECT_EQ(decode_text("\0a\0:\0 \0\xE9\0\n\0b\0\n"s), clean);
  EXPECT_EQ(decode_text("```yaml\n" + clean + "```\n"), "\n" + clean);
  EXPECT_THAT(error_of([] { decode_text("text\n\x01\x02"); }),
              StartsWith("t:2:1: a control character"));
}

TEST(Encoding, ACodePageIsGuessedForCommentsButNotForNames) {
  const std::string rest = "\nthreads: [r0 = 1]  # \xD1\xE5\n";
  EXPECT_EQ(parse_one("name: Zoë" + rest).name, "Zoë");
  EXPECT_THAT(parse_error("name: Zo\xEB" + rest), StartsWith("t:1:9: the name is in a code page"));
}

}  // namespace fenceline
