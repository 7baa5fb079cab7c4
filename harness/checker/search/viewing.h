// Puts names to an execution's addresses and values, for those who report it.
#pragma once

#include "checker/search/explorer.h"

namespace fenceline::model {

EventView view_of(const Execution& execution, const AddressSpace& space, int event);
ExecutionView view_of(const Execution& execution, const AddressSpace& space);

// Of a candidate that hangs: what each thread repeats.
Finding hang_in(const Candidate& candidate);

}  // namespace fenceline::model
