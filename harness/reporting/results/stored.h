// Reads results back: from a folder, from one of its files, or from a litmus7 log.
#pragma once

#include <functional>
#include <vector>

#include "base/files.h"
#include "reporting/results/result.h"

namespace fenceline {

using Complain = std::function<void(const Diagnostic&)>;

// One Results for each kind of machine that wrote to `path`. A damaged file is named through
// `complain` and left out.
std::vector<Results> read_stored(const Path& path, const Complain& complain);

// Results, and a short name for where they are from.
struct Column {
  std::string label;
  Results results;
};

// Throws if there are none.
std::vector<Column> read_columns(const Strings& paths, const Complain& complain);

}  // namespace fenceline
