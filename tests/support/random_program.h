// Random portable tests, as YAML.
#pragma once

#include <cstdint>
#include <string>

namespace fenceline {

// One thread that uses every operator, operation, width and kind of statement, and always ends.
std::string random_sequential_test(uint64_t seed);

struct Shape {
  int threads = 2;
  int statements = 3;       // in each thread, at most
  bool has_orders = true;   // otherwise accesses are raw, and fences seq_cst
  bool has_updates = true;  // read-modify-writes
  bool has_branches = true;
};

// A small concurrent test that observes everything.
std::string random_concurrent_test(uint64_t seed, const Shape& shape);

}  // namespace fenceline
