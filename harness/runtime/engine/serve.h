// A worker process: runs one test for the scheduler, which is its parent.
//
// Each message is a line: a word, and an encoded value. Standard input has the Plan and the
// Request, with no word, and then a Turn in answer to each "turn"; its end means "stop now".
// Standard output has "turn" with a TurnReport, "progress" with a Tally, and "checkpoint" or
// "final" with a Report.
#pragma once

#include <functional>

#include "ir/job.h"

namespace fenceline::runtime {

[[noreturn]] void serve(const std::function<const ThreadFunction*()>& load_kernel);

}  // namespace fenceline::runtime
