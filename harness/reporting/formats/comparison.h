// Results side by side.
#pragma once

#include <string>
#include <vector>

#include "reporting/formats/style.h"
#include "reporting/results/cost_change.h"

namespace fenceline {

// One test on each machine; null where a machine does not have it.
struct ComparedTest {
  std::string title;
  std::vector<const TestResult*> results;

  // In words, what sets the machines apart. Empty if nothing does.
  [[nodiscard]] std::string difference(const std::vector<Column>& columns) const;
};

std::vector<ComparedTest> line_up(const std::vector<Column>& columns);

// "aarch64 emulated on AMD EPYC, 2 virtual CPUs"
std::string machine_text(const Results& results);

// Of many tests or costs it lists only those that need attention, unless it `shows_all`.
std::string comparison_text(const std::vector<Column>& columns, const Style& style, bool shows_all);

// Each column as a stored file has it, with its `label`, and `rows`,
// which give for each test its title, its difference and its index in each column.
std::string comparison_json(const std::vector<Column>& columns,
                            const CostVerdict* verdict = nullptr);

}  // namespace fenceline
