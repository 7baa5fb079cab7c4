// Lets the checker direct the machine: schedules for the states that a run looks for.
#pragma once

#include <vector>

#include "checker/cat/model.h"
#include "checker/decode/subject.h"
#include "checker/search/effort.h"
#include "ir/job.h"

namespace fenceline {

// Gives the plan what the tuner can learn from the test's executions: the lines that threads share,
// the allowed states that need them to overlap, and schedules.
//
// There is a schedule for each allowed state, as far as one can be found. If the model forbids the
// condition, there are also some for executions that would meet it, to press where a faulty machine
// gives way. There are none if threads may wait for each other, since then they cannot run in turn.
void add_schedules(const model::Decoded& code, const model::Model& model, runtime::Plan& plan,
                   const model::Effort& effort = {});

}  // namespace fenceline
