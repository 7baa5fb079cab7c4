#include "commands/cli/excerpt.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/files.h"
#include "base/limits.h"
#include "base/text.h"
#include "frontend/text/encoding.h"

namespace fenceline {
namespace {

std::string line_of(const Path& file, size_t number) {
  std::error_code ignored;
  if (!is_regular_file(file, ignored)) throw Error("it cannot be read twice");
  const std::string bytes = read_file(file, 64 * limits::kFileBytes);
  std::string text;
  try {
    text = decode_text(bytes);
  } catch (const Error&) {
    text = valid_utf8(bytes);  // the message may be about just that
  }
  const Strings lines = split(text, '\n');
  if (number == 0 || number > lines.size()) throw Error("it has changed");
  return lines[number - 1];
}

// A long line is cut to the part around the column.
std::string with_caret(const std::string& line, size_t number, size_t column) {
  constexpr size_t kWidth = 66;
  Strings characters;
  for (const char c : line) {
    if (!is_continuation(c) || characters.empty()) characters.emplace_back();
    characters.back() += static_cast<unsigned char>(c) < ' ' || c == '\x7F' ? ' ' : c;
  }
  const size_t at = std::clamp<size_t>(column, 1, characters.size() + 1) - 1;
  const size_t end = std::min(characters.size(), std::max(kWidth, at + kWidth / 2));
  const size_t begin = end - std::min(end, kWidth);
  const std::string before = begin > 0 ? "..." : "";
  const std::string shown = join(
      {characters.begin() + static_cast<long>(begin), characters.begin() + static_cast<long>(end)},
      "");
  return fmt::format("{:>5} | {}{}{}\n{:>5} | {}^\n", number, before, shown,
                     end < characters.size() ? "..." : "", "",
                     std::string(before.size() + at - begin, ' '));
}

}  // namespace

std::string excerpt_for(const Diagnostic& diagnostic) {
  const Position& where = diagnostic.where;
  try {
    return where.line == 0
               ? ""
               : with_caret(line_of(diagnostic.file, where.line), where.line, where.column);
  } catch (const Error&) {
    return "";
  }
}

}  // namespace fenceline
