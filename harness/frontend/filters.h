// Choosing among tests by their suites, tags, names and sizes.
#pragma once

#include "base/files.h"
#include "ir/test.h"

namespace fenceline {

// A test passes if, for each list that is not empty, it matches something in it.
struct Filters {
  Strings suites;
  Strings tags;
  Strings names;
  std::vector<int> threads;

  // All but `threads`, which only the test itself can tell.
  [[nodiscard]] bool pass(const std::string& suite, const Strings& its_tags,
                          const std::string& name) const;
  [[nodiscard]] bool pass_threads(const Test& test) const;

  bool operator==(const Filters&) const = default;
};

// The folder that a test's file is in.
std::string suite_of(const Path& file);

// Whether a test's name is one of the patterns, or fits one.
bool matches(const std::string& name, const Strings& patterns);

}  // namespace fenceline
