// A language's mapping: which order each of its accesses gets, before the table has its turn.
#pragma once

#include <map>
#include <string>

#include "ir/test.h"

namespace fenceline {

struct Mapping {
  std::string name;
  std::string model;  // whose promise it is meant to keep
  std::map<std::pair<Operation, Order>, Order> orders;
  std::string simpler_model{};  // for a test that is too large for `model`
};

// A shipped mapping by name, or a YAML file. Read once.
const Mapping& mapping_named(const std::string& name_or_file);

// The test with the orders that its own `mapping` gives.
Test mapped(Test test);

}  // namespace fenceline
