// Finds the tests that a command is about.
#pragma once

#include <optional>
#include <vector>

#include "codegen/target.h"
#include "frontend/filters.h"
#include "ir/report.h"

namespace fenceline {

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
  runtime::Shard shard;
  std::optional<Arch> arch;  // none for this machine's, skipping tests for others
  std::optional<Strings> features;
  std::string compiler;  // with its flags; empty for asm/, or for C and C++ the system's
  std::optional<double> time_limit;  // of the checker, for each test
  std::optional<int> unroll;         // its bound on loops
  bool takes_programs = false;
  Strings compiler_flags;  // for C and C++
  Path build;              // a project's, whose flags come before those

  [[nodiscard]] bool names_tests() const { return !paths.empty() || !generated.empty(); }
};

// A test, or in its place a file that could not be read.
struct Selected {
  std::string name;
  std::string file;
  std::optional<Test> test{};
  Diagnostic error{};
  std::vector<runtime::Sighting> sightings{};  // if it is from a stored result
  Strings added_flags{};                       // that its text does not have
};

// In the order given, once for each mapping, and only those that the filters and the shard keep.
// A stored result stands for its test. What is not a path is a suite or a test of the shipped
// catalogue. A test named twice counts once.
std::vector<Selected> select_tests(const Selection& selection);

// Gives a C or C++ test more flags.
void add_flags(Selected& selected, const Strings& flags);

// With the selection's limits and compiler.
Target make_target(const Selection& selection);

}  // namespace fenceline
