// The tests that a campaign names.
#pragma once

#include <optional>
#include <vector>

#include "campaign/campaign.h"
#include "test/test.h"

namespace fenceline {

// A test, or in its place a file that could not be read.
struct Selected {
  std::string name;
  std::string file;
  std::optional<Test> test{};
  std::string error{};  // "file:line:column: ..."
};

// In the order given, once for each mapping, and only those that the filters and the shard keep.
// What is not a path is a suite or a test of the shipped catalogue. A test named twice counts once.
std::vector<Selected> select_tests(const Campaign& campaign);

// The folder that a test's file is in.
std::string suite_of(const Test& test);

}  // namespace fenceline
