#include "base/quantity.h"

#include "support/checks.h"

namespace fenceline {

TEST(Quantity, CountsAreExact) {
  EXPECT_EQ(parse_count("1e9"), 1'000'000'000U);
  EXPECT_EQ(parse_count("10M"), 10'000'000U);
  EXPECT_EQ(parse_count("1_000"), 1000U);
  EXPECT_EQ(parse_count("2.5k"), 2500U);
  EXPECT_EQ(parse_count("9007199254740993"), 9'007'199'254'740'993U);
  EXPECT_EQ(parse_count("1.000000000000000001e18"), 1'000'000'000'000'000'001U);
  for (const char* bad : {"", "0", "-1", "1.5", "1e", "1e-3", "1e30", "ten", "1,000", "k", "."}) {
    EXPECT_THAT(error_of([&] { parse_count(bad); }), HasSubstr("write a count like")) << bad;
  }
}

TEST(Quantity, Durations) {
  EXPECT_DOUBLE_EQ(parse_seconds("500ms"), 0.5);
  EXPECT_DOUBLE_EQ(parse_seconds("2"), 2);
  EXPECT_DOUBLE_EQ(parse_seconds("1h 30m"), 5400);
  for (const char* bad : {"", "0s", "-1s", "2x", "s", "1h30", "inf", "nan", "1e400"}) {
    EXPECT_THAT(error_of([&] { parse_seconds(bad); }), HasSubstr("not a length of time")) << bad;
  }
}

TEST(Quantity, CpuListsGoBothWays) {
  EXPECT_THAT(parse_cpu_list("8,0-2, 2"), ElementsAre(0, 1, 2, 8));
  EXPECT_EQ(format_cpu_list({9, 0, 1, 2, 8, 5}), "0-2,5,8,9");
  for (const char* bad : {"", "2-1", "a", "1-2-3", "-1", "0-99999999"}) {
    EXPECT_THAT(error_of([&] { parse_cpu_list(bad); }), HasSubstr("not a list of CPUs")) << bad;
  }
}

TEST(Quantity, Formats) {
  EXPECT_EQ(group_digits(1234567), "1,234,567");
  EXPECT_EQ(group_digits(123), "123");
  EXPECT_EQ(format_magnitude(4), "4");
  EXPECT_EQ(format_magnitude(999'999), "1.00 M");
  EXPECT_EQ(format_seconds(3725), "1 h 2 min");
}

}  // namespace fenceline
