#include "base/json_reader.h"

#include "base/json.h"
#include "support/checks.h"

namespace fenceline {

TEST(JsonReader, KeepsEveryDigitOfACount) {
  const JsonValue json = JsonValue::parse(R"( {"n": 18446744073709551615, "list": [1, -2]} )");
  EXPECT_EQ(json.at("n").count(), UINT64_MAX);
  EXPECT_THAT(json.at("list").integers(), ElementsAre(1, -2));
  EXPECT_EQ(json.optional("absent").count(), 0U);
}

TEST(JsonReader, ReadsWhatAnyWriterEscapes) {
  const std::string text = "a\"\\\n\t\x01 \xc3\xa9 \xf0\x9f\x98\x80";
  EXPECT_EQ(JsonValue::parse(runtime::json_string(text)).text(), text);
  EXPECT_EQ(JsonValue::parse(R"("a\"\\\n\t\u0001 \u00e9 \ud83d\ude00")").text(), text);
}

TEST(JsonReader, RefusesWhatIsDamaged) {
  const std::string whole = R"({"a": [true, null, 1.5e3, "x\u0041"], "b": {}})";
  for (size_t length = 0; length < whole.size(); ++length)
    EXPECT_THROW(JsonValue::parse(whole.substr(0, length)), Error) << length;
  EXPECT_THROW(JsonValue::parse(whole + "}"), Error);
  EXPECT_THROW(JsonValue::parse(std::string(1'000'000, '[')), Error);
  for (const char* count : {"-1", "1.5", "18446744073709551616", "\"1\"", "[]"})
    EXPECT_THROW(static_cast<void>(JsonValue::parse(count).count()), Error) << count;
}

}  // namespace fenceline
