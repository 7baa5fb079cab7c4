#include "frontend/text/encoding.h"

#include <iconv.h>

#include <algorithm>
#include <array>

#include "base/error.h"
#include "base/limits.h"
#include "base/text.h"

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

// What is not UTF-8 is taken from the code page, if there is one and it has that byte.
std::string leniently(std::string_view bytes, const char* code_page) {
  std::string text;
  while (true) {
    bytes.remove_prefix(append_converted("UTF-8", bytes, text));
    if (bytes.empty()) return text;
    if (code_page == nullptr || append_converted(code_page, bytes.substr(0, 1), text) == 0) {
      text += '?';
    }
    bytes.remove_prefix(1);
  }
}

bool is_ascii(std::string_view bytes) {
  return std::ranges::all_of(bytes, [](unsigned char c) { return c > 0 && c < 128; });
}

Position position_in(std::string_view text, size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return {1 + static_cast<int>(std::count(before.begin(), before.end(), '\n')),
          static_cast<int>(offset - before.rfind('\n'))};
}

// Text copied from a Markdown page. Its lines keep their numbers.
void remove_code_fence(std::string& text) {
  if (!text.starts_with("```")) return;
  text.erase(0, text.find('\n'));
  const size_t close = text.rfind("\n```");
  if (close != std::string::npos && trim(text.substr(close + 4)).empty()) text.erase(close + 1);
}

void reject_control_characters(const std::string& text) {
  const auto found =
      std::ranges::find_if(text, [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (found == text.end()) return;
  throw Error(position_in(text, found - text.begin()),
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
    // Enough for comments, and for the quotes and spaces that Windows puts in pasted text.
    text = leniently(bytes, "WINDOWS-1252");
  }
  static const std::vector<std::pair<std::string_view, std::string_view>> replacements = {
      {"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\u2028", "\n"}, {"\f", " "},
      {"\x1A", ""},     {"\uFEFF", ""},  {"\u200B", ""},  {"\u00A0", " "},  {"\u202F", " "},
      {"\u2009", " "},  {"\u2003", " "}, {"\u3000", " "}, {"\u2212", "-"},  {"\u2013", "-"}};
  for (const auto& [from, to] : replacements) {
    if (text.find(from) != std::string::npos) text = replace_all(text, from, to);
  }
  remove_code_fence(text);
  reject_control_characters(text);
  return text;
}

void reject_guessed_name(std::string_view name, std::string_view bytes) {
  if (is_ascii(name) || wide_encoding(bytes) != nullptr || valid_utf8(bytes) == bytes) return;
  const std::string text = decode_text(bytes);
  for (size_t begin = 0, end = 0; begin < name.size(); begin = end + 1) {
    for (end = begin; end < name.size() && !is_ascii(name.substr(end, 1));) ++end;
    const std::string_view letters = name.substr(begin, end - begin);
    const size_t at = text.find(letters);
    if (at != std::string::npos && bytes.find(letters) == std::string_view::npos) {
      throw Error(position_in(text, at),
                  "the name is in a code page that cannot be told; save the file as UTF-8");
    }
  }
}

std::string valid_utf8(std::string_view bytes) {
  return is_ascii(bytes) ? std::string(bytes) : leniently(bytes, nullptr);
}

std::string read_text(const Path& path) { return decode_text(read_file(path, limits::kFileBytes)); }

}  // namespace fenceline
