// A test as one C file that needs nothing of ours, for someone who will not install a tool.
#pragma once

#include "codegen/lower/lowered.h"

namespace fenceline {

// The program exits with 1 once an iteration meets the test's condition. Built with -DFENCE it runs
// the `fenced` code instead. It starts on the `cpus`, by thread, if the machine has those.
std::string repro_source(const Test& test, const Lowered& lowered, const Lowered& fenced,
                         const std::vector<int>& cpus, const std::string& preface);

}  // namespace fenceline
