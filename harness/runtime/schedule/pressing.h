// The turns that follow a violation: the test runs again on the CPUs that failed, and on ones that
// differ from those in one way at a time, until it is clear what the fault follows.
#pragma once

#include <optional>

#include "runtime/schedule/itinerary.h"

namespace fenceline::runtime {

class Pressing : public Itinerary {
 public:
  // For at most `seconds`. It may be over at once, if the sightings settle it.
  Pressing(Machine& machine, const Plan& plan, const std::vector<Sighting>& sightings,
           double seconds);

  void learn(const TurnReport& last) override;
  [[nodiscard]] bool is_over() const override;
  [[nodiscard]] bool is_choosy() const override { return true; }
  [[nodiscard]] double turn_seconds(size_t /*share*/) const override { return turn_seconds_; }
  Turn next_turn(std::vector<int>& pool, size_t share, double seconds) override;

  // Nothing if no sighting has its CPUs.
  [[nodiscard]] const std::optional<Attribution>& attribution() const { return attribution_; }

 private:
  std::vector<int> varied(std::vector<int> cpus, const std::vector<bool>& is_kept,
                          bool keeps_distances, std::vector<int>& pool);
  std::vector<int> probe_near(const std::vector<int>& failure, std::vector<int>& pool);

  Machine& machine_;
  const size_t threads_;
  const size_t copies_;
  const double seconds_;
  std::vector<std::vector<int>> failures_;
  std::vector<Visit> probes_;
  std::optional<Attribution> attribution_;
  double seconds_spent_ = 0;
  double turn_seconds_ = 0.008;
  int quiet_turns_ = 0;
};

}  // namespace fenceline::runtime
