// The line that a message is about, with a caret under the place.
#pragma once

#include "base/error.h"

namespace fenceline {

// Empty if it has no line, or if the file cannot be read again.
std::string excerpt_for(const Diagnostic& diagnostic);

}  // namespace fenceline
