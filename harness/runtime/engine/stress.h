// Disturbs the copies of a test: with the stress that was asked for, and with the traffic that
// their trials choose. It never writes a test's memory, and does nothing that Linux could not do to
// any program at any time, so it cannot make a state that the machine could not otherwise show.
#pragma once

#include <array>
#include <atomic>
#include <map>

#include "runtime/engine/team.h"

namespace fenceline::runtime {

class Stressor {
 public:
  Stressor(std::set<Stress> kinds, bool may_signal);

  // The body of a thread, until `done`. One with no CPU of its own takes turns with the teams'
  // lanes, and leaves them most of the time.
  void run(const std::vector<Team*>& teams, bool has_own_cpu, const std::atomic<bool>& done,
           uint64_t seed);

  // How often each kind that is on has been applied.
  [[nodiscard]] std::map<Stress, uint64_t> counts() const;

 private:
  bool apply(Stress kind, Team& team, Random& random);
  void scatter_writes(Random& random, size_t bytes);
  void make_traffic(Traffic traffic, const Team& team, Random& random);

  const std::set<Stress> kinds_;
  const bool may_signal_;
  const Pages buffer_;
  std::array<std::atomic<uint64_t>, 4> counts_{};
};

}  // namespace fenceline::runtime
