// Shell completion, made from the command line's own description.
#pragma once

#include <map>
#include <string>

#include "base/text.h"

namespace fenceline {

// A script for bash, which zsh can use too, from each command's flags.
std::string completion_script(const std::map<std::string, Strings>& flags);

}  // namespace fenceline
