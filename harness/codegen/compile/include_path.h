// Where a compiler looks for headers, and so where a new file would change a build.
#pragma once

#include "base/files.h"
#include "base/text.h"

namespace fenceline {

// Takes the list out of what GCC and Clang print for -Wp,-v. It includes the folders that do not
// exist yet.
std::vector<Path> take_include_path(std::string& output);

// The places where a file would be taken for one of the `headers`, or would change the answer of a
// __has_include in them or in the `source`. A folder stands for all that could be put into it.
Strings shadows_of(const Strings& headers, const std::string& source, std::vector<Path> folders);

// Only a package manager changes these.
bool is_system_file(const std::string& path);

}  // namespace fenceline
