#include "base/json.h"

#include <array>
#include <charconv>

namespace fenceline::runtime {
namespace {

// Of the well-formed sequence that `text` starts with, or 0. The ranges are those of RFC 3629.
size_t utf8_length(std::string_view text) {
  const auto byte = [&](size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned first = byte(0);
  const size_t length = first >= 0xF0 ? 4 : (first >= 0xE0 ? 3 : 2);
  if (first < 0xC2 || first > 0xF4 || text.size() < length) return 0;
  const unsigned least = first == 0xE0 ? 0xA0 : (first == 0xF0 ? 0x90 : 0x80);
  const unsigned most = first == 0xED ? 0x9F : (first == 0xF4 ? 0x8F : 0xBF);
  if (byte(1) < least || byte(1) > most) return 0;
  for (size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  return length;
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') quoted += '\\';
    if (byte < ' ') {
      quoted += {'\\', 'u', '0', '0', static_cast<char>('0' + c / 16), "0123456789abcdef"[c % 16]};
    } else if (byte < 0x80) {
      quoted += c;
    } else if (const size_t length = utf8_length(text.substr(at)); length > 0) {
      quoted += text.substr(at, length);
      at += length - 1;
    } else {
      quoted += "\uFFFD";
    }
  }
  return quoted + '"';
}

std::string json_number(double number) {
  std::array<char, 32> digits{};
  const std::string text(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

}  // namespace fenceline::runtime
