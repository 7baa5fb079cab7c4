// Takes a test through the stages up to its built kernel.
#pragma once

#include <span>

#include "campaign/selection.h"
#include "campaign/target.h"
#include "emit/inline_assembly.h"
#include "results/result.h"
#include "runtime/job.h"

namespace fenceline {

struct Prepared {
  TestResult result;  // with nothing counted yet; unless it is ok, the rest is empty
  runtime::Plan plan;
  Path kernel;         // built, in the cache
  std::string symbol;  // its array of runtime::ThreadFunction
};

// A kernel for a worker, or with a `symbol` an object file that defines it.
Prepared prepare(const Selected& selected, const Target& target, const std::string& symbol = "");

// Kernels for workers, built on `jobs` threads. After an interrupt the results mean nothing.
std::vector<Prepared> prepare_all(std::span<const Selected> selected, const Target& target,
                                  size_t jobs);

}  // namespace fenceline
