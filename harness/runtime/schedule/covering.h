// A covering design, built greedily: chooses CPUs for copies of tests so that each CPU gets each
// role in each test, and each pair of CPUs meets. It goes by what has really run, so a copy that
// was lost is simply chosen again.
#pragma once

#include <vector>

#include "ir/coverage.h"
#include "ir/job.h"

namespace fenceline::runtime {

class Covering {
 public:
  explicit Covering(const std::vector<Cpu>& cpus);

  // What any test has covered.
  void note(const CpuPairs& met);
  [[nodiscard]] bool has_met_all() const;

  // These take the coverage of the test that the copy is for.

  // Takes the CPUs for one copy out of `pool`, by thread. Among equals, the first wins.
  std::vector<int> choose(std::vector<int>& pool, int threads, const Coverage& own) const;
  // More for a copy that covers more that is new, and then for one whose CPUs can best be spared.
  [[nodiscard]] long worth(const std::vector<int>& copy, const Coverage& own) const;
  // Whether it has a new role for a CPU, or a pair that no test has had.
  [[nodiscard]] bool is_needed(const std::vector<int>& copy, const Coverage& own) const;

 private:
  // Of giving `cpu` the next role, beside those in `partners`.
  [[nodiscard]] long gain(int cpu, const std::vector<int>& partners, const Coverage& own) const;

  std::vector<int> cpus_;
  CpuPairs met_;
  std::vector<int> strangers_;  // by CPU: how many it has yet to meet
};

}  // namespace fenceline::runtime
