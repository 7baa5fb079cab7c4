// Takes a test through the stages up to its built kernel.
#pragma once

#include <span>

#include "commands/selection.h"
#include "commands/worker.h"
#include "reporting/results/result.h"

namespace fenceline {

struct Prepared : Runnable {
  TestResult result;  // with nothing counted yet; unless it is ok, the rest is empty
  Strings libraries;  // that an object needs
};

// A kernel for a worker, or with a `symbol` an object file that defines it.
Prepared prepare(const Selected& selected, const Target& target, const std::string& symbol = "");

// Kernels for workers, built on `jobs` threads. After an interrupt the results mean nothing.
std::vector<Prepared> prepare_all(std::span<const Selected> selected, const Target& target,
                                  size_t jobs);

}  // namespace fenceline
