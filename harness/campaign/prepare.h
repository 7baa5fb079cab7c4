// Takes a test through the stages up to the kernel's source.
#pragma once

#include "campaign/selection.h"
#include "campaign/target.h"
#include "emit/inline_assembly.h"
#include "results/result.h"
#include "runtime/job.h"

namespace fenceline {

struct Prepared {
  TestResult result;  // with nothing counted yet; unless it is ok, the rest is empty
  runtime::Plan plan;
  Path kernel;  // built, in the cache
};

// A kernel for a worker, or with a `symbol` an object file that defines it.
Prepared prepare(const Selected& selected, const Target& target, const std::string& symbol = "");

}  // namespace fenceline
