// Where each part of an execution goes in its picture, with the threads in columns.
#pragma once

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "ir/sketch.h"

namespace fenceline {

// Has `title`, `width`, `height`, `boxes`, `arrows` and `labels`. The unit is a twelfth of the size
// of a monospaced font, and y grows downwards.
nlohmann::json diagram_of(const Sketch& sketch, const Strings& thread_names);

}  // namespace fenceline
