// Finds the states that whole threads give, one after another, where no model can say.
#pragma once

#include "ir/job.h"

namespace fenceline::runtime {

// If the plan `tries_orders`, adds those to its allowed states. Call it before starting a thread.
Plan with_orders_tried(Plan plan, const ThreadFunction* kernel);

}  // namespace fenceline::runtime
