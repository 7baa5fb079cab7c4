// The files that a build reads, and a cache that notices when one changes.
#pragma once

#include <functional>

#include "base/files.h"
#include "base/text.h"

namespace fenceline {

// The flags, with each path that exists in `folder` made to start there.
Strings beside(const Strings& flags, const Path& folder);

// The same with absolute paths, also for those that exist in the current folder.
inline Strings absolute_flags(const Strings& flags, const Path& folder) {
  return beside(beside(flags, absolute(folder / "")), std::filesystem::current_path());
}

inline bool is_library_flag(const std::string& flag) {
  return flag.starts_with("-l") || flag.starts_with("-L") || flag.starts_with("-Wl,");
}

// Those of -L.
std::vector<Path> library_folders(const Strings& flags);

// The files that the make rules of -MD name.
Strings headers_in(const std::string& rules);

// Those that the flags make the compiler read, or would if they were there.
Strings files_named_by(const Strings& flags);

struct Making {
  Strings inputs;
  std::string remarks;
};

// As cached(), for a `build` that says what it read.
std::pair<Path, Making> cached_by_inputs(const std::string& key, const std::string& suffix,
                                         const std::function<Making(const Path&)>& build);

}  // namespace fenceline
