// Costs that are shown together, and what each is set against.
#pragma once

#include <optional>

#include "ir/cost.h"

namespace fenceline {

struct CostTable {
  std::string title;
  std::vector<const Cost*> rows{};
  Strings scenarios{};

  // Whether it is one benchmark, run on pairs of CPUs.
  [[nodiscard]] bool is_of_pairs() const;
  // Whether its rows differ in more than their scenario, so that ratios among them are wanted.
  [[nodiscard]] bool has_ratios() const {
    return !is_of_pairs() && (scenarios.size() == 1 || contains(scenarios, ""));
  }
  // Of a table of pairs: its CPUs, as the machine groups them.
  [[nodiscard]] std::vector<std::vector<int>> cpu_groups(const Costs& costs) const;
};

// In the order of their first rows, into which they point.
std::vector<CostTable> tables_of(const Costs& costs);

// Of a cost to its baseline. Nothing if either is noise.
std::optional<Estimate> ratio_of(const Cost& cost, const CostTable& table, const Costs& costs);

}  // namespace fenceline
