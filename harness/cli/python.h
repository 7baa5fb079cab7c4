// The plotting package, which is Python.
#pragma once

#include <string>

#include "base/files.h"

namespace fenceline {

// The first Python that has matplotlib: $FENCELINE_PYTHON, then each python3 on PATH, then the
// system's. Throws, saying what to install, if there is none.
Path python_with_matplotlib();

// Gives `json` to the package, which draws into `folder`. Returns the files, one a line.
std::string draw_plots(const std::string& json, const Path& folder);

}  // namespace fenceline
