// What benchmarks measured.
#pragma once

#include <string>
#include <vector>

#include "base/text.h"

namespace fenceline {

struct Cost {
  std::string name;   // operation/order/scenario
  std::string table;  // the title of the table that it belongs in
  std::string instructions;
  std::vector<int> cpus;
  std::vector<double> samples;  // nanoseconds for one operation, a repetition each; never empty
  double cycles = 0;            // the median
  std::string mapping{};
  std::string core_kind{};  // where the CPUs are of several kinds

  [[nodiscard]] double median() const;
  // Half the distance between the quartiles.
  [[nodiscard]] double spread() const;

  // Less than any instruction takes, so that what was timed is the loop around it.
  [[nodiscard]] bool is_nothing() const { return median() < 0.05; }
  // Whether a ratio to or from it would mean anything.
  [[nodiscard]] bool is_noise() const { return is_nothing() || spread() > median() / 2; }

  // The name is cut at its last slash.
  [[nodiscard]] std::string row() const { return name.substr(0, name.rfind('/')); }
  [[nodiscard]] std::string scenario() const;
};

// The costs that are shown together.
struct CostTable {
  std::string title;
  std::vector<const Cost*> rows{};
  Strings scenarios{};

  // Whether it is one benchmark, run on pairs of CPUs.
  [[nodiscard]] bool is_of_pairs() const;
};

struct Costs {
  std::string cycle_counter;
  std::string compiler;
  Strings runs;  // their ids
  Strings warnings;
  std::vector<Cost> rows{};

  // In the order of their first rows, into which they point.
  [[nodiscard]] std::vector<CostTable> tables() const;
};

double quantile(std::vector<double> values, double fraction);

}  // namespace fenceline
