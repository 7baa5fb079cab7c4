// Built files, kept by what they were built from.
#pragma once

#include <functional>
#include <string>

#include "base/files.h"

namespace fenceline {

// $FENCELINE_CACHE, or fenceline/ in the user's cache folder, or a folder in the temporary one.
// What is in it gets executed, so a folder that others could write to is never used.
Path cache_folder();

bool is_cached(const std::string& key, const std::string& suffix);

// The file for `key`. If there is none, `build` makes it at the path that it is given, in a
// scratch folder of its own; it enters the cache whole, so concurrent runs are safe.
Path cached(const std::string& key, const std::string& suffix,
            const std::function<void(const Path&)>& build);

// Removes the files used longest ago until the rest fit in `most_bytes`.
void trim_cache(uintmax_t most_bytes = uintmax_t{256} << 20U);

}  // namespace fenceline
