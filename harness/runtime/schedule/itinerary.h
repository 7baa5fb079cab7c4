// Chooses the turns of one test. The machine is dealt out in rounds, in each of which every test
// that is waiting gets a share of the CPUs.
#pragma once

#include "runtime/schedule/machine.h"

namespace fenceline::runtime {

class Itinerary {
 public:
  Itinerary() = default;
  Itinerary(const Itinerary&) = delete;
  Itinerary& operator=(const Itinerary&) = delete;
  virtual ~Itinerary() = default;

  virtual void learn(const TurnReport& last) = 0;
  [[nodiscard]] virtual bool is_over() const = 0;
  // Whether it wants only a few CPUs, or certain ones. It then chooses before the others.
  [[nodiscard]] virtual bool is_choosy() const = 0;
  // How long a round should be, if it gets `share` CPUs.
  [[nodiscard]] virtual double turn_seconds(size_t share) const = 0;
  // Takes about `share` CPUs out of `pool`. With no copies, the test waits for the next round.
  virtual Turn next_turn(std::vector<int>& pool, size_t share, double seconds) = 0;
};

// A turn for each of `tests`, on the CPUs of `pool`. No CPU is in two.
std::vector<Turn> deal_round(Machine& machine, const std::vector<Itinerary*>& tests,
                             std::vector<int> pool);

constexpr double kLongestTurnSeconds = 0.25;

}  // namespace fenceline::runtime
