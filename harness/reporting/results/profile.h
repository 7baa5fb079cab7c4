// What kind of machine some results show. It is worked out from them, and not stored.
#pragma once

#include <string>
#include <vector>

#include "reporting/results/standing.h"

namespace fenceline {

// One kind of reordering.
struct Trait {
  std::string kind;
  std::string meaning;
  Standing standing = Standing::kNotRun;  // the first of its probes'
  uint64_t iterations = 0;
  // In the probe that showed it most often.
  uint64_t positive = 0;
  uint64_t counted = 1;
  bool took_turns = false;  // a probe had more threads than CPUs

  [[nodiscard]] double rate() const {
    return static_cast<double>(positive) / static_cast<double>(counted);
  }
};

struct Profile {
  std::string arch;
  std::string model;  // the architecture's own
  bool emulated = false;
  bool simulated = false;
  std::vector<Trait> traits;
  // The strongest that allows every state seen, but for violations. Empty if none does.
  std::string explained_by;
  std::vector<const TestResult*> violations;
  std::vector<const TestResult*> errors;
  size_t tests = 0;
  uint64_t iterations = 0;
};

}  // namespace fenceline
