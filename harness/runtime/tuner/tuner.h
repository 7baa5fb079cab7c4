// Chooses the settings of each short trial from what earlier trials gave.
#pragma once

#include <array>
#include <vector>

#include "runtime/tuner/tuning.h"

namespace fenceline::runtime {

class Tuner : public Tuning {
 public:
  Tuner(Knobs all, uint64_t seed);

  Trial next(double variety, const Wanted& wanted) override;
  void learn(const Trial& trial, const Yield& yield) override;
  // For the condition or, if that has never held, for iterations a second.
  [[nodiscard]] Settings best() const override {
    return has_hit_ ? condition_.best() : speed_.best();
  }

 private:
  struct Find {
    Settings settings;
    double score = 0;
  };

  Settings next_for_variety(const Wanted& wanted);
  Settings directed_by(int schedule);
  void learn_variety(const Settings& settings, double score);

  Random random_;
  Climbers condition_, speed_;
  std::vector<Find> finds_;  // the settings that lately gave the rarest states, best first
  bool has_hit_ = false;     // the condition has been met at least once
  size_t presses_ = 0;       // trials that followed a schedule for the condition
  // By Aim. Every trial's time is credited to the aims by their shares, and debited to the one that
  // it served. The aim that is owed most gets the next trial, so the shares hold however long
  // trials take.
  std::array<double, kAims> shares_{}, owed_{};
};

}  // namespace fenceline::runtime
