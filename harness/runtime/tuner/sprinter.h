// Chooses settings where time is dear, as in a simulator: a whole run has about a hundred trials.
#pragma once

#include "runtime/tuner/bisection.h"
#include "runtime/tuner/tuning.h"

namespace fenceline::runtime {

// It starts from the schedules, gives each try one small batch, and keeps a single best. It spends
// nothing on iterations a second, since only the states that they show matter.
class Sprinter : public Tuning {
 public:
  Sprinter(Knobs all, uint64_t seed) : Tuning(std::move(all)), random_(seed) {}

  Trial next(double variety, const Wanted& wanted, double distance) override;
  void learn(const Trial& trial, const Yield& yield) override;
  [[nodiscard]] Settings best() const override { return best_.empty() ? knobs().plain() : best_; }

 private:
  Settings explore(const Wanted& wanted);
  void end_bisection();

  Random random_;
  size_t tries_ = 0;
  size_t presses_ = 0;
  Settings best_;          // empty until the condition has been met
  double best_rate_ = 0;   // its hits a second, over the batch of a try
  double best_share_ = 0;  // of its iterations
  Settings start_;         // that is being bisected, if any is
  std::optional<Bisection> bisection_;
  double replay_owed_ = 0;  // seconds
};

}  // namespace fenceline::runtime
