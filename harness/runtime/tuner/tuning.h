// What the runtime asks of anything that chooses settings.
#pragma once

#include <optional>
#include <vector>

#include "runtime/tuner/climbers.h"

namespace fenceline::runtime {

// What a trial is for: meeting the test's condition, or until that happens making the threads
// overlap; iterations a second; or states not yet seen. The settings that are best for one are poor
// for the others, so each gets a share of the time.
enum class Aim { kCondition, kOverlap, kSpeed, kVariety };
constexpr size_t kAims = 4;

struct Trial {
  Aim aim = Aim::kSpeed;
  Attempt attempt;
  double seconds = 0;  // how long to run it
  long largest_batch = kLargestBatch;
  size_t regime = 0;  // that the tuner chose it for
};

struct Yield {
  double seconds = 0;
  double iterations = 0;
  double hits = 0;    // iterations that showed what the test looks for
  double rarity = 0;  // the states seen, each weighted by how rare it has been
  // In a simulator: the number of the state in which three in four iterations ended, if any did.
  std::optional<int> usual{};
  double overlapped = 0;  // iterations in which the threads are known to have
};

// The plan's schedules that are worth following, by their index.
struct Wanted {
  std::vector<int> condition;  // while that is rare
  std::vector<int> states;     // that have not been seen
};

class Tuning {
 public:
  explicit Tuning(Knobs knobs) : knobs_(std::move(knobs)) {}
  Tuning(const Tuning&) = delete;
  Tuning& operator=(const Tuning&) = delete;
  virtual ~Tuning() = default;

  // `variety` is the share of the time that should go to states not yet seen. `distance` is
  // between the CPUs that will run the trial, or zero.
  virtual Trial next(double variety, const Wanted& wanted, double distance) = 0;
  virtual void learn(const Trial& trial, const Yield& yield) = 0;
  [[nodiscard]] virtual Settings best() const = 0;

  [[nodiscard]] const Knobs& knobs() const { return knobs_; }

 private:
  const Knobs knobs_;
};

}  // namespace fenceline::runtime
