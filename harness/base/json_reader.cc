#include "base/json_reader.h"

#include <charconv>

#include "base/error.h"
#include "base/limits.h"

namespace fenceline {

// RFC 8259.
class JsonParser {
 public:
  explicit JsonParser(std::string_view text) : text_(text) {}

  JsonValue document() {
    take("\xEF\xBB\xBF");  // a byte-order mark
    JsonValue whole = value(0);
    skip_spaces();
    if (at_ < text_.size()) fail("the end");
    return whole;
  }

 private:
  using Kind = JsonValue::Kind;

  [[noreturn]] void fail(const std::string& expected) const {
    if (at_ >= text_.size()) throw Error("is damaged: it is cut short");
    throw Error("is damaged: expected " + expected + " at byte " + std::to_string(at_ + 1));
  }

  void skip_spaces() {
    while (at_ < text_.size() && is_space(text_[at_])) ++at_;
  }

  bool take(std::string_view word) {
    skip_spaces();
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void expect(const char* word) {
    if (!take(word)) fail(word);
  }

  JsonValue value(int depth) {
    if (depth > limits::kNesting) throw Error("is damaged: it is nested too deep");
    JsonValue result;
    if (take("\"")) {
      result.kind_ = Kind::kString;
      result.text_ = rest_of_string();
    } else if (take("{")) {
      result.kind_ = Kind::kObject;
      read_items(result, "}", depth);
    } else if (take("[")) {
      result.kind_ = Kind::kArray;
      read_items(result, "]", depth);
    } else if (take("null")) {
      result.kind_ = Kind::kNull;
    } else {
      const size_t start = at_;
      result.kind_ = take("true") || take("false") ? Kind::kBoolean : Kind::kNumber;
      if (at_ == start)
        at_ = std::min(text_.find_first_not_of("0123456789+-.eE", at_), text_.size());
      if (at_ == start) fail("a value");
      result.text_ = text_.substr(start, at_ - start);
    }
    return result;
  }

  void read_items(JsonValue& parent, const char* close, int depth) {
    if (take(close)) return;
    do {
      std::string key;
      if (parent.kind_ == Kind::kObject) {
        expect("\"");
        key = rest_of_string();
        expect(":");
      }
      parent.items_.emplace_back(value(depth + 1)).key_ = std::move(key);
    } while (take(","));
    expect(close);
  }

  std::string rest_of_string() {
    constexpr std::string_view kEscapes = "\"\\/bfnrt";
    constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
    std::string result;
    while (true) {
      const size_t start = at_;
      while (at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\\') ++at_;
      result += text_.substr(start, at_ - start);
      if (at_ < text_.size() && text_[at_++] == '"') return result;
      if (at_ >= text_.size()) fail("\"");
      const char letter = text_[at_++];
      if (letter == 'u') {
        append_utf8(result, escaped_character());
      } else if (kEscapes.find(letter) != std::string_view::npos) {
        result += kMeanings[kEscapes.find(letter)];
      } else {
        fail("an escape");
      }
    }
  }

  uint32_t four_hex_digits() {
    const std::string_view digits = text_.substr(at_, 4);
    uint32_t unit = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), unit, 16).ptr;
    if (end - digits.data() != 4) fail("four hex digits");
    at_ += 4;
    return unit;
  }

  // One beyond the first 65,536 is written as a pair of surrogates.
  uint32_t escaped_character() {
    const uint32_t high = four_hex_digits();
    if (high < 0xD800 || high > 0xDFFF) return high;
    if (high > 0xDBFF || !text_.substr(at_).starts_with("\\u")) fail("a pair of surrogates");
    at_ += 2;
    return 0x10000 + ((high & 0x3FFU) << 10U | (four_hex_digits() & 0x3FFU));
  }

  static void append_utf8(std::string& text, uint32_t character) {
    const unsigned more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    const uint32_t lead = more == 0 ? 0 : 0xFF80U >> more;
    text += static_cast<char>(lead | character >> 6 * more);
    for (unsigned i = more; i-- > 0;)
      text += static_cast<char>(0x80 | (character >> 6 * i & 0x3FU));
  }

  std::string_view text_;
  size_t at_ = 0;
};

JsonValue JsonValue::parse(std::string_view text) { return JsonParser(text).document(); }

void JsonValue::reject(const std::string& expected) const {
  constexpr size_t kMostShown = 40;
  const std::string subject = !text_.empty() ? text_.substr(0, kMostShown) : key_;
  throw Error("is damaged: " + (subject.empty() ? "a value" : subject) + " is not " + expected);
}

void JsonValue::require(Kind kind, const char* expected) const {
  if (kind_ != kind && kind_ != Kind::kMissing) reject(expected);
}

template <typename Number>
Number JsonValue::as_number(const char* expected) const {
  require(Kind::kNumber, expected);
  Number result = 0;
  const char* end = text_.data() + text_.size();
  if (!text_.empty() &&
      std::from_chars(text_.data(), end, result) != std::from_chars_result{end, {}})
    reject(expected);
  return result;
}

double JsonValue::number() const { return as_number<double>("a number"); }
int JsonValue::integer() const { return as_number<int>("a whole number"); }
uint64_t JsonValue::count() const { return as_number<uint64_t>("a count"); }

const std::string& JsonValue::text() const {
  require(Kind::kString, "text");
  return text_;
}

bool JsonValue::boolean() const {
  require(Kind::kBoolean, "true or false");
  return text_ == "true";
}

Strings JsonValue::texts() const {
  Strings all;
  for (const JsonValue& item : items()) all.push_back(item.text());
  return all;
}

std::vector<int> JsonValue::integers() const {
  std::vector<int> all;
  for (const JsonValue& item : items()) all.push_back(item.integer());
  return all;
}

const std::vector<JsonValue>& JsonValue::items() const {
  if (kind_ != Kind::kObject) require(Kind::kArray, "a list");
  return items_;
}

const JsonValue* JsonValue::find(std::string_view key) const {
  require(Kind::kObject, "an object");
  for (const JsonValue& member : items_) {
    if (member.key_ == key) return &member;
  }
  return nullptr;
}

const JsonValue& JsonValue::at(std::string_view key) const {
  if (const JsonValue* member = find(key)) return *member;
  throw Error("is damaged: it lacks the key '" + std::string(key) + "'");
}

const JsonValue& JsonValue::optional(std::string_view key) const {
  static const JsonValue missing;
  const JsonValue* member = find(key);
  return member != nullptr ? *member : missing;
}

}  // namespace fenceline
