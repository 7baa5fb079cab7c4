// An execution's events in words.
#pragma once

#include <string>

#include "search/explorer.h"

namespace fenceline::model {

// "write x=1 (REL), line 7"
std::string describe(const Execution& execution, const AddressSpace& space, int event);

// Of a candidate that hangs: for each thread that spins, the read that it repeats.
Finding hang_in(const Candidate& candidate);

}  // namespace fenceline::model
