// Judges one scenario of a structure.
#pragma once

#include "checker/structure/probes.h"
#include "checker/structure/specification.h"

namespace fenceline::structure {

struct Examined {
  enum class Verdict {
    kRight,
    kLeftOut,  // whole calls can come to where all that are next wait, so a hang says nothing
    kWrong,
    kUnknown,
  };

  Verdict verdict = Verdict::kRight;
  // The scenario has lost any calls at its end that would wait for ever.
  ScenarioFailure failure{};
  Explored explored{};
  std::shared_ptr<const Specification> specification{};

  [[nodiscard]] Finding::Kind kind() const {
    return explored.findings.empty() ? Finding::Kind::kHistory : explored.findings[0].kind();
  }
};

class Examiner {
 public:
  Examiner(std::shared_ptr<const Structure> structure, const Habits& habits, Backend& backend,
           const model::Effort& effort)
      : structure_(std::move(structure)), habits_(habits), backend_(backend), effort_(effort) {}

  // Only runs its calls in turn. If it is right so far, it has a specification.
  Examined specify(Scenario scenario, bool is_thorough = false);
  Examined judge(const std::shared_ptr<const Specification>& specification,
                 bool is_thorough = false);
  Examined examine(const Scenario& scenario, bool is_thorough = false);

  // Of a wrong one: the smallest scenario found that is wrong in the same way, with every finding
  // and its execution.
  Examined shrink(Examined wrong);

 private:
  [[nodiscard]] ScenarioRun run_of(ScenarioRun::Mode mode, const Scenario& scenario) const;
  void find_excuses(ScenarioFailure& failure);

  std::shared_ptr<const Structure> structure_;
  const Habits& habits_;
  Backend& backend_;
  const model::Effort& effort_;
};

}  // namespace fenceline::structure
