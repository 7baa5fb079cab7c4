// The tests that some paths name.
#pragma once

#include <optional>
#include <vector>

#include "test/test.h"

namespace fenceline {

// A test, or in its place a file that could not be read.
struct Selected {
  std::string name;
  std::string file;
  std::optional<Test> test{};
  std::string error{};  // "file:line:column: ..."
};

// In the order given. A file that is named twice counts once.
std::vector<Selected> select_tests(const Strings& paths);

}  // namespace fenceline
