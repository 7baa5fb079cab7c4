#include "base/cache.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <tuple>
#include <vector>

#include "base/error.h"
#include "base/process.h"

namespace fenceline {
namespace {

namespace fs = std::filesystem;

bool make_private(const Path& folder) {
  std::error_code ignored;
  fs::create_directories(folder.parent_path(), ignored);
  mkdir(folder.c_str(), S_IRWXU);
  // A link of someone else's could be pointed elsewhere after this check.
  struct stat link {};
  struct stat status {};
  return lstat(folder.c_str(), &link) == 0 && stat(folder.c_str(), &status) == 0 &&
         link.st_uid == geteuid() && status.st_uid == geteuid() && S_ISDIR(status.st_mode) &&
         (status.st_mode & (S_IWGRP | S_IWOTH)) == 0 && access(folder.c_str(), W_OK) == 0;
}

// The folder may be one that the user chose, with other files in it.
bool is_ours(const std::string& name) {
  constexpr size_t kDigits = 32;
  return name.find_first_not_of("0123456789abcdef") == kDigits && name[kDigits] == '.';
}

}  // namespace

Path cache_folder() {
  std::vector<Path> candidates;
  if (const std::string chosen = environment("FENCELINE_CACHE"); !chosen.empty()) {
    candidates.push_back(fs::absolute(chosen));
  } else {
    const std::string home = environment("HOME");
    const std::string caches = environment("XDG_CACHE_HOME");
    const std::string temporary = environment("TMPDIR");
    if (caches.starts_with('/')) candidates.push_back(Path(caches) / "fenceline");
    if (home.starts_with('/')) candidates.push_back(Path(home) / ".cache/fenceline");
    candidates.push_back(Path(temporary.starts_with('/') ? temporary : "/tmp") /
                         ("fenceline-cache-" + std::to_string(geteuid())));
  }
  for (const Path& folder : candidates) {
    if (make_private(folder)) return folder;
  }
  throw Error("cannot keep kernels in " + candidates[0].string() +
              "; set FENCELINE_CACHE to a folder that you own and only you can write to");
}

bool is_cached(const std::string& key, const std::string& suffix) {
  std::error_code problem;
  return fs::exists(cache_folder() / (fingerprint(key) + suffix), problem);
}

Path cached(const std::string& key, const std::string& suffix,
            const std::function<void(const Path&)>& build) {
  const Path folder = cache_folder();
  Path file = folder / (fingerprint(key) + suffix);
  std::error_code problem;
  // The time of last use decides what is trimmed.
  if (fs::file_size(file, problem) > 0 && !problem &&
      utimensat(AT_FDCWD, file.c_str(), nullptr, 0) == 0) {
    return file;
  }
  static std::once_flag trimmed;
  std::call_once(trimmed, [] { trim_cache(); });
  const TemporaryFolder scratch(folder);
  const Path draft = scratch / ("built" + suffix);
  build(draft);
  // A file that a power cut left half written would be trusted ever after.
  fsync(Descriptor(open(draft.c_str(), O_RDONLY | O_CLOEXEC)).get());
  fs::rename(draft, file, problem);
  if (problem) throw Error("cannot write " + file.string() + ": " + problem.message());
  return file;
}

void trim_cache(uintmax_t most_bytes) {
  const auto yesterday = fs::file_time_type::clock::now() - std::chrono::hours(24);
  std::vector<std::tuple<fs::file_time_type, uintmax_t, Path>> files;
  std::error_code problem;
  for (const fs::directory_entry& entry : fs::directory_iterator(cache_folder(), problem)) {
    const std::string name = entry.path().filename();
    const fs::file_time_type used = entry.last_write_time(problem);
    if (problem) continue;
    const bool is_scratch = name.starts_with("fenceline-") && name.size() == 16;
    if (is_scratch && used < yesterday) fs::remove_all(entry.path(), problem);  // of a killed run
    if (!is_ours(name)) continue;
    // Kernels that were built together are names of one file, and each counts for its share.
    const uintmax_t names = std::max<uintmax_t>(entry.hard_link_count(problem), 1);
    const uintmax_t size = entry.file_size(problem) / names;
    if (!problem) files.emplace_back(used, size, entry.path());
  }
  std::sort(files.rbegin(), files.rend());
  uintmax_t kept = 0;
  for (const auto& [used, size, path] : files) {
    kept += size;
    if (kept > most_bytes) fs::remove(path, problem);
  }
}

}  // namespace fenceline
