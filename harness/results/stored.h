// Reads results back from a folder.
#pragma once

#include <functional>
#include <vector>

#include "base/files.h"
#include "results/result.h"

namespace fenceline {

using Complain = std::function<void(const std::string&)>;

// One Results for each machine that wrote to `path`, a folder or a single file. A damaged file is
// named through `complain` and left out.
std::vector<Results> read_stored(const Path& path, const Complain& complain);

}  // namespace fenceline
