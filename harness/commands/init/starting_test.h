// Writes a structure's test from its header.
#pragma once

#include "base/files.h"
#include "base/text.h"

namespace fenceline {

// For a file in that folder. It is a guess from the names and types of the public functions.
std::string starting_test(const std::string& header, const std::string& type, const Strings& flags,
                          const Path& folder);

}  // namespace fenceline
