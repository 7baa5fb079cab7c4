// Text that remembers where in its file each character came from.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"

namespace fenceline {

// Stands for a line break that YAML folded into a space. It is white space, but it ends a comment.
constexpr char kFold = '\v';

// How much of `text` is on its first line.
inline size_t line_length(std::string_view text) {
  return std::min(text.find_first_of("\n\v"), text.size());
}

class SourceText {
 public:
  SourceText() = default;
  // A whole file.
  explicit SourceText(std::string text);
  // Text that stands for one place.
  SourceText(std::string_view text, Position where);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] size_t size() const { return text_.size(); }
  [[nodiscard]] bool empty() const { return text_.empty(); }
  // Past the end, the place just after the last character.
  [[nodiscard]] Position where(size_t offset = 0) const;

  [[nodiscard]] SourceText slice(size_t begin, size_t end = std::string::npos) const;
  [[nodiscard]] SourceText trimmed() const;
  [[nodiscard]] std::vector<SourceText> split(char separator) const;

  void append(const SourceText& more);
  void append(char c, Position where);
  // Overwrites all but the line breaks with spaces.
  void blank(size_t begin, size_t end);

 private:
  std::string text_;
  std::vector<Position> places_;
  Position end_;
};

}  // namespace fenceline
