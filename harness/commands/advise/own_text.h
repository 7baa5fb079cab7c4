// One test's part of its file, which advice edits and writes back.
#pragma once

#include "base/files.h"
#include "commands/advise/sites.h"

namespace fenceline {

struct OwnText {
  Test test;  // read from that part alone
  std::vector<Site> sites{};
  int first_line = 1;  // in the file
  // Why the text is a copy in the plain YAML layout and cannot be written back, or "".
  std::string why_copied{};
};

OwnText own_text_of(const Test& test, Latitude latitude);

// Replaces the lines of `before`, which start at that line, and keeps the file's line breaks.
// Throws, and leaves the file alone, unless it would then parse and hold the text `after`.
void write_back(const Path& file, int first_line, const std::string& before,
                const std::string& after);

// It keeps its permissions, and a link to it stays a link.
void replace_file(const Path& file, const std::string& text);

}  // namespace fenceline
