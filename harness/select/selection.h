// Finds the tests that a command is about.
#pragma once

#include <optional>
#include <vector>

#include "base/files.h"
#include "test/test.h"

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

struct Shard {
  size_t index = 1;
  size_t count = 1;
};

// A test that is in no file.
struct TestText {
  std::string name;
  std::string text;  // YAML
};

// Which tests, and what they are to become.
struct Selection {
  Strings paths;
  std::vector<TestText> generated;  // as if in a folder called generated
  Filters filters;
  Strings mappings;  // empty for each test's own
  Shard shard;
  std::string arch;  // empty for this machine's, skipping tests for others
  std::optional<Strings> features;
  std::string compiler;  // with its flags; empty for asm/, or for C and C++ the system's
  std::optional<double> time_limit;  // of the checker, for each test
  std::optional<int> unroll;         // its bound on loops

  [[nodiscard]] bool names_tests() const { return !paths.empty() || !generated.empty(); }
};

// A test, or in its place a file that could not be read.
struct Selected {
  std::string name;
  std::string file;
  std::optional<Test> test{};
  std::string error{};  // "file:line:column: ..."
};

// In the order given, once for each mapping, and only those that the filters and the shard keep.
// What is not a path is a suite or a test of the shipped catalogue. A test named twice counts once.
std::vector<Selected> select_tests(const Selection& selection);

// The folder that a test's file is in.
std::string suite_of(const Path& file);

// Whether a test's name is one of the patterns, or fits one.
bool matches(const std::string& name, const Strings& patterns);

}  // namespace fenceline
