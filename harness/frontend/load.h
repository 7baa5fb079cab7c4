// From the paths that a user gives to tests.
#pragma once

#include <string>
#include <vector>

#include "base/files.h"
#include "ir/test.h"

namespace fenceline {

// The test files that `argument` stands for: a file, or those in and below a folder. Throws when
// there are none.
std::vector<Path> find_test_files(const std::string& argument);

bool has_test_files(const Path& folder);

// The tests in the bytes of a file, in whichever format it is.
std::vector<Test> parse_tests(const std::string& bytes, const Path& file);

std::vector<Test> load_tests(const Path& file);

}  // namespace fenceline
