// Chooses the settings of each short trial from what earlier trials gave.
#pragma once

#include <array>
#include <deque>
#include <vector>

#include "runtime/tuner/tuning.h"

namespace fenceline::runtime {

class Tuner : public Tuning {
 public:
  // `starts` were the best settings of earlier runs of like tests.
  Tuner(Knobs all, uint64_t seed, std::vector<Settings> starts = {});

  Trial next(double variety, const Wanted& wanted, double distance) override;
  void learn(const Trial& trial, const Yield& yield) override;
  // For the condition; if that has never held, for overlap; and failing that for iterations a
  // second.
  [[nodiscard]] Settings best() const override;

 private:
  struct Find {
    Settings settings;
    double score = 0;
  };

  // What is best for CPUs that are near each other is poor for those far apart, and a host moves
  // virtual ones at any time. So each distance keeps a search of its own.
  struct Regime {
    double distance = 0;
    std::vector<Climbers> climbers;  // by Aim, but for variety
    double seconds = 0;
  };

  size_t regime_at(double distance);
  void add_regime(double distance);
  Settings next_for_variety(const Wanted& wanted);
  Settings directed_by(int schedule);
  void learn_variety(const Settings& settings, double score);

  Random random_;
  std::vector<Settings> starts_;
  size_t starts_tried_ = 0;
  std::deque<Regime> regimes_;
  double seconds_ = 0;
  double strange_since_ = 0;  // when a distance was last near that of a regime
  size_t latest_ = 0;         // of those
  std::vector<Find> finds_;   // the settings that lately gave the rarest states, best first
  bool has_hit_ = false;      // the condition has been met at least once
  bool has_overlapped_ = false;
  size_t presses_ = 0;  // trials that followed a schedule for the condition
  // By Aim. Every trial's time is credited to the aims by their shares, and debited to the one that
  // it served. The aim that is owed most gets the next trial, so the shares hold however long
  // trials take.
  std::array<double, kAims> shares_{}, owed_{};
};

}  // namespace fenceline::runtime
