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

Passage passage_of(const Yaml& node, Test& test);

// Throws if the code declares one again, which would hide the one that is observed.
void declare_registers(const Passage& code, Thread& thread);

}  // namespace fenceline
