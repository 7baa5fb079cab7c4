// Times the threads of several forms of one test on this machine.
#pragma once

#include <vector>

#include "commands/selection.h"

namespace fenceline {

// Nanoseconds, by form and then by thread. The threads run one after another on fresh memory, so
// each takes the path that it would with no contention. Empty if every order makes one wait.
std::vector<std::vector<double>> time_threads(const std::vector<Test>& forms, const Target& target);

}  // namespace fenceline
