#include "codegen/compile/include_path.h"

#include <set>

namespace fenceline {
namespace {

void add_names_asked_about(const std::string& text, std::set<Path>& names) {
  for (size_t at = 0; (at = text.find("__has_include", at)) != std::string::npos; ++at) {
    const size_t open = text.find_first_of("<\"\n", at);
    const size_t close = open == std::string::npos ? open : text.find_first_of(">\"\n", open + 1);
    if (close != std::string::npos && text[open] != '\n')
      names.insert(text.substr(open + 1, close - open - 1));
  }
}

// The first part of the path that is missing or, in the system's folders, the last that is there.
// Either stands for many headers, which keeps the list short.
Path place_to_watch(const Path& folder, const Path& name) {
  std::error_code ignored;
  const bool is_system = is_system_file(folder);
  if (!is_directory(folder, ignored)) return folder;
  Path path = folder;
  for (const Path& part : name) {
    if (!exists(path / part, ignored)) return is_system ? path : path / part;
    path /= part;
  }
  return path;
}

}  // namespace

bool is_system_file(const std::string& path) {
  return (path.starts_with("/usr/") && !path.starts_with("/usr/src/") &&
          !path.starts_with("/usr/local/src/")) ||
         path.starts_with("/lib/");
}

std::vector<Path> take_include_path(std::string& output) {
  std::vector<Path> folders;
  Strings rest;
  bool is_in_list = false;
  for (std::string line : split(output, '\n')) {
    if (remove_prefix(line, "ignoring nonexistent directory \"") && remove_suffix(line, "\"")) {
      folders.emplace_back(line);
    } else if (line.ends_with("search starts here:") || line == "End of search list.") {
      is_in_list = line.ends_with(':');
    } else if (is_in_list) {
      folders.emplace_back(trim(line));
    } else if (!line.starts_with("ignoring duplicate") && !line.starts_with("clang -cc1 version")) {
      rest.push_back(line);
    }
  }
  output = join(rest, "\n");
  return folders;
}

Strings shadows_of(const Strings& headers, const std::string& source, std::vector<Path> folders) {
  std::set<Path> names;
  add_names_asked_about(source, names);
  // A name in quotes is looked for beside the file that includes it: for the source, in this
  // folder.
  std::set<Path> beside = {"."};
  for (const std::string& header : headers) {
    if (is_system_file(header)) continue;
    beside.insert(Path(header).has_parent_path() ? Path(header).parent_path() : ".");
    add_names_asked_about(read_if_present(header), names);
  }
  folders.insert(folders.begin(), beside.begin(), beside.end());
  for (const Path& folder : folders) {
    const std::string start = absolute(folder / "").lexically_normal();
    for (const std::string& header : headers) {
      std::string name = absolute(Path(header)).lexically_normal();
      if (remove_prefix(name, start)) names.insert(name);
    }
  }
  std::set<std::string> places;
  for (const Path& folder : folders) {
    for (const Path& name : names) places.insert(place_to_watch(folder, name));
  }
  for (const std::string& header : headers) places.erase(header);
  return {places.begin(), places.end()};
}

}  // namespace fenceline
