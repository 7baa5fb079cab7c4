// The instructions around an assembly thread, by which every iteration starts from the same flags
// and vector registers, and those that a test observes are kept.
#pragma once

#include <functional>

#include "codegen/lower/lowered.h"

namespace fenceline {

// Sets `before`, `after` and `vectors` of `out`. `spare` takes a general register that the thread
// does not use.
void surround(const Test& test, int thread, const Table& table,
              const std::function<const MachineRegister*()>& spare, MachineThread& out);

}  // namespace fenceline
