// The cache lines of a C or C++ test's state on which its threads meet.
#pragma once

#include "checker/cat/execution.h"
#include "checker/search/binary.h"
#include "ir/job.h"

namespace fenceline {

// Those that one thread writes and another uses, in the first executions.
std::vector<runtime::SteeredLine> shared_lines_of(const model::Binary& binary,
                                                  const model::Model& model,
                                                  const runtime::Plan& plan,
                                                  const model::Effort& effort);

constexpr int kNoLine = -1;

// As an index into the plan's steered lines. The heap and the globals have none.
int line_holding(const model::Cell& cell, const runtime::Plan& plan);

}  // namespace fenceline
