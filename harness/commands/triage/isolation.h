// Finds out on the machine which ordering a fault breaks, and the smallest test that shows it.
#pragma once

#include "commands/triage/experiments.h"
#include "commands/triage/symptom.h"

namespace fenceline {

class Isolation {
 public:
  // Tries the symptom for at most `seconds`.
  Isolation(Symptom symptom, const Target& target, const Experiments& experiments, double seconds);

  [[nodiscard]] bool has_failed() const { return last_.seen > 0; }
  [[nodiscard]] const Symptom& symptom() const { return symptom_; }
  [[nodiscard]] const Experiment& last() const { return last_; }

  // Whether the fault goes away when that suspect's orderings have a full fence.
  [[nodiscard]] bool is_cured_by_fencing(const Suspect& suspect) const;

  // Cuts the test down for as long as it still fails, and its cycle still rests on the suspect.
  void shrink(const Suspect& suspect);

  // For as long as a test that fails as often as this one would be sure to.
  [[nodiscard]] double patience() const { return patience_; }

 private:
  bool cut_once(const Suspect& suspect, std::set<std::string>& tried);

  Symptom symptom_;
  const Target& target_;
  const Experiments& experiments_;
  Experiment last_;
  double patience_ = 0;
};

}  // namespace fenceline
