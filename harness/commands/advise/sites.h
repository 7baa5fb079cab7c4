// What advice may change in a test: the order of each atomic access, and a fence in each gap.
#pragma once

#include <cstdint>

#include "commands/advise/edits.h"
#include "ir/test.h"

namespace fenceline {

struct Choice {
  Order order = Order::kRaw;  // a raw fence is none
  Order failure = Order::kRaw;
  // What it promises. One choice is as strong as another if it has all the other's bits.
  uint32_t strength = 0;
  Edits edits{};

  [[nodiscard]] bool is_at_most(const Choice& other) const {
    return (strength & ~other.strength) == 0;
  }
};

struct Site {
  enum class Kind { kAccess, kGap, kDependency };

  Kind kind = Kind::kAccess;
  Operation operation = Operation::kFence;
  int thread = 0;
  Position where{};
  std::string name{};             // "load of x", or of a dependency its register
  double frequency = 1;           // a guess at how often it runs for each run of its thread
  std::vector<Choice> choices{};  // the first is the weakest
  size_t written = 0;             // the choice that the text has

  // "load of x: raw -> acquire"
  [[nodiscard]] std::string change_to(size_t choice, bool is_kernels) const;
};

struct Latitude {
  bool is_for_machine = false;  // dependencies and the machine's own fences may be used
  bool has_asymmetric = false;
};

// Each choice has been tried on the test's text, which must hold it alone.
std::vector<Site> sites_of(const Test& test, Latitude latitude);

// With the test's name, file and mapping. Throws if it is no test.
Test reread(const Test& test, const std::string& text);

}  // namespace fenceline
