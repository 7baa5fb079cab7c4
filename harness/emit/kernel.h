// The generated part of a run: for each thread, a loop over a batch of iterations.
#pragma once

#include "emit/inline_assembly.h"
#include "runtime/job.h"

namespace fenceline {

// Defines `symbol`, an array of runtime::ThreadFunction. No text of the test but its instructions
// is in it.
Source kernel_source(const Lowered& lowered, const runtime::Plan& plan,
                     const std::string& symbol = "fenceline_kernel");

}  // namespace fenceline
