// A cycle of rf, co and fr between threads, and the test that looks for it.
#pragma once

#include <optional>

#include "commands/generate/edge.h"

namespace fenceline::cycles {

// The ends of each thread's edge. They settle what joins the threads: rf from a write to a read,
// co to a write, and fr from a read to a write.
using Shape = Strings;

// All of that many threads, one of each that differ only in which thread is first.
std::vector<Shape> shapes_of(int threads);

// Whether its accesses are all to one location.
bool is_of_coherence(const Shape& shape);

struct Cycle {
  std::vector<Edge> threads;

  // Turned so that the conventional thread is first.
  [[nodiscard]] Cycle canonical() const;
  // "MP+fence+addr"
  [[nodiscard]] std::string name(const std::string& shape_name) const;
  // A test's `doc`, `threads` and `exists`. Nothing if no final state could prove the cycle: of
  // three writes to a location, the last value does not tell the order of the other two.
  [[nodiscard]] std::optional<std::string> yaml() const;
};

}  // namespace fenceline::cycles
