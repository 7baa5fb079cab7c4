// Symmetry reduction: "twins" are threads that have the same code. Only one order of them is
// explored, and the other states follow by exchanging them.
#pragma once

#include <set>
#include <vector>

#include "checker/decode/subject.h"
#include "checker/search/execution_graph.h"

namespace fenceline::model {

class Symmetry {
 public:
  explicit Symmetry(const Subject& subject);

  // For Explorer::Options. Empty if no two threads are alike.
  [[nodiscard]] const std::vector<int>& twins() const { return twins_; }
  // The state itself among them.
  [[nodiscard]] std::set<State> images_of(const State& state) const;

 private:
  using Exchange = std::vector<std::pair<int, int>>;  // of observables

  std::vector<int> twins_;
  std::vector<Exchange> exchanges_;
};

// Twins can always be numbered so that their first writes, if to one cell, are in that order. Of
// the `free` places for a write, these keep it so.
Places places_among_twins(const std::vector<int>& twins, const Execution& execution,
                          const Event& write, const Places& free);

}  // namespace fenceline::model
