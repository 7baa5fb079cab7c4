#include "parse/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>

#include "base/error.h"
#include "base/text.h"
#include "test/limits.h"

namespace fenceline {
namespace {

using namespace std::string_view_literals;

// Appends as much of `bytes` as is valid in `encoding`, and returns how much that was.
size_t append_converted(const char* encoding, std::string_view bytes, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    throw Error(std::string("this system cannot read ") + encoding + "; save the file as UTF-8");
  }
  char* in = const_cast<char*>(bytes.data());
  size_t in_left = bytes.size();
  std::array<char, 4096> buffer;
  for (bool full = true; full;) {
    char* out = buffer.data();
    size_t out_left = buffer.size();
    full = iconv(converter, &in, &in_left, &out, &out_left) == size_t(-1) && errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  return bytes.size() - in_left;
}

// By the byte-order mark or, without one, by where the zero bytes of an ASCII character fall.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.substr(2, 2) == "\0\0"sv && bytes[0] != 0) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return nullptr;
}

std::string leniently(const char* encoding, std::string_view bytes) {
  std::string text;
  while (true) {
    bytes.remove_prefix(append_converted(encoding, bytes, text));
    if (bytes.empty()) return text;
    text += '?';
    bytes.remove_prefix(1);
  }
}

bool is_ascii(std::string_view bytes) {
  return std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c > 0 && c < 128; });
}

// Bytes outside ASCII mean nothing to the languages, so a wrong guess at the code page can only
// misspell a comment or a name.
std::string from_narrow(std::string_view bytes) {
  std::string text;
  if (append_converted("UTF-8", bytes, text) == bytes.size()) return text;
  return leniently("WINDOWS-1252", bytes);
}

void reject_control_characters(const std::string& text) {
  const auto found = std::find_if(
      text.begin(), text.end(), [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (found == text.end()) return;
  const int line = 1 + static_cast<int>(std::count(text.begin(), found, '\n'));
  const auto start = std::find(std::make_reverse_iterator(found), text.rend(), '\n').base();
  throw Error({line, 1 + static_cast<int>(found - start)},
              "a control character; this does not look like a text file");
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  std::string text;
  if (is_ascii(bytes)) {
    text = bytes;
  } else if (const char* encoding = wide_encoding(bytes)) {
    if (append_converted(encoding, bytes, text) != bytes.size()) {
      throw Error(std::string("is neither UTF-8 nor whole ") + encoding + "; save it as UTF-8");
    }
  } else {
    text = from_narrow(bytes);
  }
  static const std::vector<std::pair<std::string_view, std::string_view>> replacements = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\u2028", "\n"}, {"\f", " "},
      {"\x1A", ""},     {"\uFEFF", ""},  {"\u200B", ""},  {"\u00A0", " "},  {"\u202F", " "},
      {"\u2009", " "},  {"\u2003", " "}, {"\u3000", " "}, {"\u2212", "-"},  {"\u2013", "-"}};
  for (const auto& [from, to] : replacements) {
    if (text.find(from) != std::string::npos) text = replace_all(text, from, to);
  }
  reject_control_characters(text);
  return text;
}

std::string valid_utf8(std::string_view bytes) {
  return is_ascii(bytes) ? std::string(bytes) : leniently("UTF-8", bytes);
}

std::string read_text(const Path& path) { return decode_text(read_file(path, limits::kFileBytes)); }

}  // namespace fenceline
