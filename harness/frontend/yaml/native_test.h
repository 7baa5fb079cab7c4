// The keys of a test in C or C++.
#pragma once

#include <vector>

#include "frontend/text/yaml.h"
#include "ir/test.h"

namespace fenceline {

Strings native_keys();

// Says whether the document has a `language`. If so, reads its code into a test that has been given
// its `threads`, and adds `after` as one more.
bool read_native(const Yaml& document, const std::vector<Yaml>& threads, Test& test);

}  // namespace fenceline
