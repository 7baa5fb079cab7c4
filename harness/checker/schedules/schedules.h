// Lets the checker direct the machine: schedules for the states that a run looks for.
#pragma once

#include <vector>

#include "checker/cat/model.h"
#include "checker/decode/subject.h"
#include "checker/search/effort.h"
#include "ir/job.h"

namespace fenceline {

// For each of the plan's allowed states, as far as one can be found. If the model forbids the
// condition, also for executions that would meet it, to press where a faulty machine gives way.
// None if threads may wait for each other, since then they cannot run in turn.
std::vector<runtime::Schedule> schedules_for(const model::Decoded& code, const model::Model& model,
                                             const runtime::Plan& plan,
                                             const model::Effort& effort = {});

}  // namespace fenceline
