// The plotting package, which is Python.
#pragma once

#include <functional>
#include <string>

#include "base/files.h"

namespace fenceline {

// The first Python that has matplotlib: $FENCELINE_PYTHON, then each python3 on PATH, then the
// system's. Throws, saying what to install, if there is none.
Path python_with_matplotlib();

// Gives a presentation to the package, which draws into `folder`. `drawn` hears of each file.
void draw_plots(
    const std::string& presentation, const Path& folder, const std::string& format,
    const std::function<void(const std::string& file, size_t done, size_t total)>& drawn);

}  // namespace fenceline
