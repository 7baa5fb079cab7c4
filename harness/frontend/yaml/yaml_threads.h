// The threads of a YAML test.
#pragma once

#include <vector>

#include "frontend/text/yaml.h"
#include "ir/test.h"

namespace fenceline {

// Adds an empty thread to the test for each item of `threads`, which is a list or a map by name.
// Returns their code.
std::vector<Yaml> add_threads(const Yaml& threads, Test& test);

// A block of text or a list of lines, as one text.
SourceText thread_text(const Yaml& node, Test& test);

// Reads each thread's code, in the portable language or as assembly, as `test.arch()` says, and
// completes the test's locations.
void read_threads(const std::vector<Yaml>& code, Test& test);

}  // namespace fenceline
