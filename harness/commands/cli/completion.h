// Scripts that complete the command line.
#pragma once

#include <string>

#include "commands/cli/manual.h"

namespace fenceline {

std::string bash_completion(const Manual& manual);
std::string zsh_completion(const Manual& manual);

}  // namespace fenceline
