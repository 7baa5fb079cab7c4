// Recovers each result's own test from the text of the file that is stored with it.
#pragma once

#include <map>
#include <optional>

#include "base/files.h"
#include "ir/test.h"

namespace fenceline {

struct OwnSource {
  std::string text;            // of a family, only this member
  std::optional<Test> test{};  // none if the text cannot be read
  size_t place = 0;            // among the tests of its file
};

class Sources {
 public:
  const OwnSource& of(const std::string& name, const std::string& text, const Path& file);

 private:
  // By a file's text and stem, and then by name. The empty name has the whole file.
  std::map<std::pair<std::string, std::string>, std::map<std::string, OwnSource>> files_;
};

// The same test, with its lines counted in its own text and not in its file.
std::optional<Test> read_alone(const OwnSource& source);

}  // namespace fenceline
