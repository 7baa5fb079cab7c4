// Changes to a test's text.
#pragma once

#include <string>
#include <vector>

#include "base/error.h"
#include "base/text.h"

namespace fenceline {

struct Edit {
  size_t begin = 0;
  size_t end = 0;
  std::string text{};
};

using Edits = std::vector<Edit>;

// They must not overlap.
std::string edited(std::string text, Edits edits);

// The end of the text if there is no such place.
size_t offset_of(const std::string& text, Position where);

// Where the line that holds the offset starts, and where its line break is.
size_t line_start(const std::string& text, size_t offset);
size_t line_end(const std::string& text, size_t offset);

struct DiffLine {
  char mark = ' ';  // or - or +
  int line = 0;     // in the old text
  std::string text{};
};

// Every line of both.
std::vector<DiffLine> diff_lines(const std::string& before, const std::string& after);

// The lines that differ, numbered from `first_line`, with the one after any that are only added.
Strings short_diff(const std::string& before, const std::string& after, int first_line);

// As `diff -u` writes it, for `patch -p1`; or -p0 if the name is absolute.
std::string unified_diff(const std::string& file, const std::string& before,
                         const std::string& after);

}  // namespace fenceline
