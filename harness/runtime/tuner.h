// Chooses the settings of each short trial from what earlier trials gave.
#pragma once

#include <vector>

#include "runtime/knobs.h"
#include "runtime/random.h"

namespace fenceline::runtime {

struct Trial {
  enum class Aim { kCondition, kVariety };

  Settings settings;
  Aim aim = Aim::kCondition;
  double seconds = 0;  // how long to run it
};

struct Yield {
  double seconds = 0;
  double iterations = 0;
  double hits = 0;    // iterations that showed what the test looks for
  double rarity = 0;  // the states seen, each weighted by how rare it has been
};

// Two small populations of settings compete: one on hits a second, and one on rare states a
// second. Most trials replay a population's best, and the others try a variation of it. Scores
// fade as they are replayed, because what is best drifts.
class Tuner {
 public:
  Tuner(Knobs knobs, uint64_t seed) : knobs_(std::move(knobs)), random_(seed) {}

  // `variety` is the share of the time that should go to states not yet seen.
  Trial next(double variety);
  void learn(const Trial& trial, const Yield& yield);

  [[nodiscard]] const Knobs& knobs() const { return knobs_; }
  // For the condition or, if that has never held, for iterations a second.
  [[nodiscard]] Settings best() const;

 private:
  struct Candidate {
    Settings settings;
    double score = 0;
    int plays = 0;
  };
  struct Population {
    std::vector<Candidate> members;  // best first
    int trials = 0;

    void learn(const Settings& settings, double score, bool is_noisy, bool admit);
  };

  const Settings& any_of(const Population& population);
  Trial next_for_condition();
  Trial next_for_variety();

  Knobs knobs_;
  Random random_;
  Population condition_, variety_;
  double variety_owed_ = 0;
  double share_ = 0;
};

}  // namespace fenceline::runtime
