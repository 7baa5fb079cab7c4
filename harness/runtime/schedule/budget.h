// How a campaign shares out its time.
#pragma once

#include <vector>

#include "ir/report.h"

namespace fenceline::runtime {

// What is left of the request's limits after `done`. False if nothing is.
bool take_off(Request& request, const Tally& done);

// Whether the model allows a state that has not been seen, or may do.
bool may_have_states_unseen(const Plan& plan, const Tally& done);

// Whether what has been counted so far leaves nothing to run for.
bool has_reached(Until goal, const Plan& plan, const Tally& done);

// A test that could have more of a total budget.
struct Claim {
  size_t test = 0;
  double seconds = 0;  // that it has had
  bool may_have_states_unseen = false;
};

// One more run for some of the tests.
struct Pass {
  std::vector<size_t> tests;  // none when the time is spent
  double seconds = 0;         // for each
};

// Half of `seconds_left` goes to the tests with states unseen, or to all when none has any.
Pass next_pass(std::vector<Claim> claims, double seconds_left);

}  // namespace fenceline::runtime
