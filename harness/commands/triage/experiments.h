// Tries tests on the machine that triage runs on.
#pragma once

#include "codegen/target.h"
#include "reporting/results/triage.h"

namespace fenceline {

class Experiments {
 public:
  // Runs favour the CPUs and the settings of the `suspects`.
  Experiments(Target target, runtime::Request request, std::vector<runtime::Sighting> suspects);

  // Counts the condition for that long. A test that cannot be built or run is seen no times.
  [[nodiscard]] Experiment count(const Test& test, double seconds) const;
  // The same, but ends once it has been seen.
  [[nodiscard]] Experiment seek(const Test& test, double seconds) const;

  // Builds a repro.c and runs it. Nothing if it cannot be built.
  [[nodiscard]] std::optional<bool> fails(const Path& source, double seconds) const;

 private:
  [[nodiscard]] Experiment run(const Test& test, double seconds, runtime::Until until) const;

  Target target_;
  runtime::Request request_;
  std::vector<runtime::Sighting> suspects_;
};

}  // namespace fenceline
