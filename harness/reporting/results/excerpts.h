// The lines of the user's source around a finding. They are stored with it, so that a report shows
// them as they were and need never open a file that a stored result names.
#pragma once

#include <string>
#include <vector>

#include "base/error.h"
#include "base/json_reader.h"
#include "base/text.h"

namespace fenceline {

struct Excerpt {
  std::string file;
  int first_line = 1;
  Strings lines{};
  std::vector<int> marked{};
};

// A few lines on each side of each of `marked`. With none, it is the start of the text.
std::vector<Excerpt> excerpts_in(const std::string& text, const std::string& file,
                                 std::vector<int> marked, int first_line = 1);
// The same, read from the files. A place with no file is in `test_file`.
std::vector<Excerpt> excerpts_at(const std::vector<Position>& places, const std::string& test_file);

std::string excerpts_json(const std::vector<Excerpt>& excerpts);
std::vector<Excerpt> excerpts_from(const JsonValue& json);

}  // namespace fenceline
