// The turns in which a test spends its budget, moving over the machine.
#pragma once

#include "runtime/schedule/itinerary.h"

namespace fenceline::runtime {

// Most copies go where the covering design wants them. That alone would leave SMT siblings a few
// turns in hundreds, so some go to whichever kind of placement has had the fewest.
class Rotation : public Itinerary {
 public:
  // `earlier` is what the test has covered here already. It keeps coming back to `suspects`, which
  // have failed before. Throws if the machine has none of the placements that the request names.
  Rotation(Machine& machine, const Plan& plan, Request request, Coverage earlier = {},
           const std::vector<Sighting>& suspects = {});

  void learn(const TurnReport& last) override;
  [[nodiscard]] bool is_over() const override;
  [[nodiscard]] bool is_choosy() const override { return has_one_copy_ || !suspects_.empty(); }
  [[nodiscard]] double turn_seconds(size_t share) const override;
  Turn next_turn(std::vector<int>& pool, size_t share, double seconds) override;

 private:
  [[nodiscard]] std::vector<Placement> placements_on(const std::vector<Cpu>& cpus) const;
  [[nodiscard]] size_t turns_to_cover(size_t share) const;
  [[nodiscard]] uint64_t iterations_for(size_t share) const;
  bool add_copy_of(const Placement& kind, std::vector<int>& pool, Turn& turn);
  void add_copies_by_kind(std::vector<int>& pool, size_t copies, Turn& turn);
  void add_copies(std::vector<int>& pool, size_t copies, Turn& turn);
  void make_one_spare(Turn& turn) const;

  Machine& machine_;
  const int threads_;
  const bool has_one_copy_;  // copies would share its globals
  const Request request_;
  Coverage covered_;
  std::vector<std::vector<int>> suspects_;
  std::vector<Placement> kinds_;
  std::map<std::string, uint64_t> copies_by_kind_;
  double owed_to_kinds_ = 0;  // copies
  size_t turns_ = 0;
  Tally done_;
};

// The CPUs of a sighting that the machine has, each once and in the order of their threads.
std::vector<int> distinct_cpus(const Sighting& sighting, const Machine& machine);

// The settings of the first few.
std::vector<std::vector<Setting>> hints_from(const std::vector<Sighting>& sightings);

}  // namespace fenceline::runtime
