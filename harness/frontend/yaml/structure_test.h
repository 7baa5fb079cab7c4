// The keys of a structure: a C or C++ test that has operations in place of threads.
#pragma once

#include "frontend/text/yaml.h"
#include "ir/test.h"

namespace fenceline {

Strings structure_keys();

// A benchmark's `operations` is a number.
bool is_structure(const Yaml& document);

// All but the test's heading. It gets as many empty threads as its scenarios may have.
void read_structure(const Yaml& document, Test& test);

// Throws if an ordinary test has a key that only a structure can.
void refuse_structure_keys(const Yaml& document);

}  // namespace fenceline
