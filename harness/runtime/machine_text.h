// Sentences about the machine that was tested. They are here because exported programs print them
// too.
#pragma once

#include "ir/report.h"

namespace fenceline::runtime {

// What some tests have covered between them.
class CoverageSum {
 public:
  void add(const Report& report);

  [[nodiscard]] const std::vector<Coverage>& hosts() const { return hosts_; }
  // "Covered 28 of 28 pairs of CPUs." Empty if no test has run.
  [[nodiscard]] std::string text() const;

 private:
  std::vector<Coverage> hosts_;
  size_t tests_ = 0;
  size_t lacking_roles_ = 0;
  size_t unrecorded_ = 0;
};

// "1,204 times on CPUs 3 and 5 of alpha"; the CPUs are by thread.
std::string sighting_text(const Sighting& sighting);

// "one pair, CPUs 3 and 5", or whatever else it follows.
std::string suspect_text(const Attribution& attribution);
// "On alpha it follows one pair, CPUs 3 and 5: …"
std::string attribution_text(const Attribution& attribution);

// "Under stress: memory 1,200 times, tlb 900 times." Empty if none was.
std::string stress_text(const std::map<Stress, uint64_t>& stress);

}  // namespace fenceline::runtime
