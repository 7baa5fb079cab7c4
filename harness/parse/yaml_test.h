// Tests written in YAML.
#pragma once

#include <string>
#include <vector>

#include "parse/yaml.h"
#include "test/test.h"

namespace fenceline {

// The tests of a file: of each document, each member of its family.
std::vector<Test> parse_yaml_tests(const std::string& text, const std::string& default_name);

// The parts of a test that a benchmark has too:

Strings test_keys();

// Reads `name`, `doc`, `arch` and `linux`.
Test read_heading(const Yaml& document);

// The items of the list `threads`.
const std::vector<Yaml>& thread_nodes(const Yaml& document);

// A block of text or a list of lines, as one text.
SourceText thread_text(const Yaml& node);

// Reads `types`, `init` and `place` into a test that has its number of threads.
void read_memory(const Yaml& document, Test& test);

// Reads one thread's text, in the portable language or as assembly, as `test.arch` says.
void read_thread(const SourceText& text, Test& test, Thread& thread);

}  // namespace fenceline
