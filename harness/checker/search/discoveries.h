// What one pass of the search finds out that the next must know from its start.
#pragma once

#include <map>
#include <set>
#include <vector>

#include "checker/search/pieces.h"

namespace fenceline::model {

struct Discoveries {
  // By address: the values that writes have had, without resting on a guess.
  std::map<int64_t, std::set<Datum>> written;
  bool has_guessed = false;  // a read had to guess, and may not have known every value

  Cuts cuts;

  // A round of a loop that only stores what the round before did is taken to spin. That holds
  // unless another thread's write can come between the two, which the order of writes would show.
  std::set<int64_t> repeated, contested;

  void merge(Discoveries& other);
  [[nodiscard]] bool may_repeat(int64_t address) const {
    return !repeated.contains(address) || !contested.contains(address);
  }
  // Whether a pass that knew only `before` built some executions wrongly, or left some out.
  [[nodiscard]] bool outdates(const Discoveries& before) const;
};

}  // namespace fenceline::model
