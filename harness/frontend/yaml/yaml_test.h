// Tests written in YAML.
#pragma once

#include <string>
#include <vector>

#include "frontend/text/yaml.h"
#include "ir/test.h"

namespace fenceline {

// The tests of a file: of each document, each member of its family.
std::vector<Test> parse_yaml_tests(const std::string& text, const std::string& default_name);

// A count for each thread in order, or items such as reader=1e6 or 0=100, with 1 for the others.
std::vector<double> parse_weights(const Strings& items, const Test& test);

// The parts of a test that a benchmark has too:

Strings test_keys();

// Reads `name`, `doc`, `arch` and `linux`.
Test read_heading(const Yaml& document);

// Reads `types`, `init` and `place` into a test that has its number of threads.
void read_memory(const Yaml& document, Test& test);

}  // namespace fenceline
