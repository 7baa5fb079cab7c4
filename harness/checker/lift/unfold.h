// A compiled function as one routine, with a copy of each function that it calls at each call.
#pragma once

#include <set>

#include "checker/decode/linked_code.h"

namespace fenceline::model {

// By the address of an indirect jump or call: where it is known to go. Any other target is a
// step::Stop, with the target as its in[0] and that address as its in[1].
using JumpTargets = std::map<int64_t, std::set<int64_t>>;

struct Unfolded {
  Routine routine;  // its registers are those that the code has so far
  int instructions = 0;
};

Unfolded unfold(LinkedCode& code, int64_t function, const JumpTargets& targets);

}  // namespace fenceline::model
