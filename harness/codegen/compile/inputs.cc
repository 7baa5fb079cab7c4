#include "codegen/compile/inputs.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <optional>

#include "base/cache.h"
#include "base/process.h"
#include "codegen/compile/include_path.h"

namespace fenceline {
namespace {

// The system's headers are many, and only a package manager changes them.
std::string stamps_of(const Strings& files) {
  std::string stamps;
  for (const std::string& file : files) {
    struct stat status {};
    if (stat(file.c_str(), &status) != 0) {
      stamps += "none ";
    } else if (is_system_file(file)) {
      stamps +=
          fmt::format("{} {}.{} ", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    } else if (!S_ISREG(status.st_mode)) {
      stamps += "folder ";
    } else {
      stamps += fingerprint(read_file(file));
    }
  }
  return stamps;
}

}  // namespace

Strings beside(const Strings& flags, const Path& folder) {
  Strings moved;
  for (size_t i = 0; i < flags.size(); ++i) {
    std::string flag = flags[i];
    if (contains({"-I", "-L", "-l", "-D"}, flag) && i + 1 < flags.size()) flag += flags[++i];
    size_t start = flag.starts_with('-') ? flag.size() : 0;
    for (const std::string_view option : {"-I", "-L", "-isystem", "-iquote"}) {
      if (flag.starts_with(option)) start = option.size();
    }
    const Path path = folder / flag.substr(start);
    std::error_code ignored;
    const bool moves = start < flag.size() && exists(path, ignored);
    moved.push_back(moves ? flag.substr(0, start) + path.string() : flag);
  }
  return moved;
}

std::vector<Path> library_folders(const Strings& flags) {
  std::vector<Path> folders;
  for (const std::string& flag : flags) {
    if (flag.starts_with("-L")) folders.emplace_back(flag.substr(2));
  }
  return folders;
}

Strings headers_in(const std::string& rules) {
  constexpr const char* kSpace = "\x01";
  Strings files;
  for (std::string word : words(replace_all(rules, "\\ ", kSpace))) {
    word = replace_all(replace_all(replace_all(word, kSpace, " "), "\\#", "#"), "$$", "$");
    if (word != "\\" && !word.ends_with(':')) files.push_back(word);
  }
  return files;
}

Strings files_named_by(const Strings& flags) {
  std::vector<Path> folders = library_folders(flags);
  for (const std::string& folder : split(environment("LIBRARY_PATH"), ':'))
    folders.emplace_back(folder);
  folders.emplace_back("/usr/local/lib");
  Strings files;
  for (const std::string& flag : flags) {
    if (!flag.starts_with('-')) files.push_back(flag.substr(flag.starts_with('@') ? 1 : 0));
    // Such as -specs=FILE, or -Wl,--version-script=FILE.
    if (const size_t equals = flag.rfind('=');
        equals != std::string::npos && !flag.starts_with("-D"))
      files.push_back(flag.substr(equals + 1));
    for (const Path& folder : flag.starts_with("-l") ? folders : std::vector<Path>{}) {
      for (const char* suffix : {".a", ".so"})
        files.push_back(folder / ("lib" + flag.substr(2) + suffix));
    }
  }
  return files;
}

// The list of inputs is itself a cached file, and the only one that is ever replaced.
std::pair<Path, Making> cached_by_inputs(const std::string& key, const std::string& suffix,
                                         const std::function<Making(const Path&)>& build) {
  const Path list = cache_folder() / (fingerprint(key) + ".inputs");
  const std::string known = read_if_present(list);
  std::string whole_key = key + stamps_of(split(known, '\n'));
  std::optional<TemporaryFolder> scratch;
  Making making;
  if (known.empty() || !is_cached(whole_key, suffix) || !is_cached(whole_key, ".remarks")) {
    making = build(scratch.emplace(cache_folder()) / ("built" + suffix));
    write_file(list, join(making.inputs, "\n"));
    whole_key = key + stamps_of(making.inputs);
  }
  const Path remarks = cached(whole_key, ".remarks",
                              [&](const Path& path) { write_file(path, making.remarks + "\n"); });
  const Path file = cached(whole_key, suffix, [&](const Path& path) {
    if (!scratch) return (void)build(path);
    std::filesystem::rename(*scratch / ("built" + suffix), path);
  });
  return {file, {scratch ? making.inputs : split(known, '\n'), read_file(remarks)}};
}

}  // namespace fenceline
