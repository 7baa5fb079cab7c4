// A search for the settings with the highest score, when every measurement is noisy and the best
// settings drift.
#pragma once

#include <optional>
#include <vector>

#include "runtime/tuner/knobs.h"
#include "runtime/tuner/random.h"

namespace fenceline::runtime {

struct Attempt {
  enum class Kind {
    kReplay,   // a climber's own settings again, to earn by them and to keep their score current
    kTry,      // new settings, briefly
    kConfirm,  // a try that won, for longer
  };

  Settings settings;
  Kind kind = Kind::kTry;
  size_t climber = 0;
  double first_score = 0;  // of the try that a confirmation repeats
};

// Several hill climbers, each with one incumbent. A variation replaces it only by beating it twice,
// since the best of many short tries is mostly the luckiest. Good settings come in families that
// no single step joins, so the worst climber keeps starting afresh.
class Climbers {
 public:
  using Start = Settings (*)(const Knobs&, Random&);

  // For about `opening_seconds` most of the time goes to exploring. That never stops.
  Climbers(const Knobs& knobs, size_t count, double opening_seconds, Start start)
      : knobs_(knobs), climbers_(count), opening_seconds_(opening_seconds), start_(start) {}

  // Settings that have worked elsewhere, to be tried before any others.
  void suggest(Settings settings) { suggested_.push_back(std::move(settings)); }

  Attempt next(Random& random);
  // `is_noisy`: the score rests on a handful of events.
  void learn(const Attempt& attempt, double score, double seconds, bool is_noisy);
  // For settings that were run for another reason.
  void consider(const Settings& settings, double score);

  [[nodiscard]] Settings best() const;

 private:
  struct Climber {
    Settings settings;  // empty before its first try
    double score = 0;
    int tries = 0;  // since it started afresh
  };

  [[nodiscard]] size_t leader() const;
  [[nodiscard]] size_t last() const;

  const Knobs& knobs_;
  std::vector<Climber> climbers_;
  double opening_seconds_;
  Start start_;
  std::vector<Settings> suggested_;
  std::optional<Attempt> to_confirm_;
  int tries_ = 0;
  double seconds_ = 0;
  double replay_owed_ = 0;  // seconds
};

}  // namespace fenceline::runtime
