#include "base/installation.h"

#include <algorithm>

#include "base/error.h"

namespace fenceline {
namespace {

// The build tree has the program at its root; an installed tree has it in bin/.
const Path& installation_root() {
  static const Path root = [] {
    const Path folder = own_program().parent_path();
    for (const Path& candidate : {folder, folder.parent_path()}) {
      if (exists(candidate / "share/fenceline/asm")) return candidate;
    }
    throw Error("cannot find share/fenceline in or beside " + folder.string() +
                "; move the whole installed tree, not the program alone");
  }();
  return root;
}

}  // namespace

const Path& own_program() {
  static const Path program = std::filesystem::read_symlink("/proc/self/exe");
  return program;
}

Path shipped(const Path& relative) { return installation_root() / "share/fenceline" / relative; }

Strings shipped_names(const Path& folder, const std::string& extension) {
  Strings names;
  for (const auto& entry : std::filesystem::directory_iterator(shipped(folder))) {
    if (entry.path().extension() == extension) names.push_back(entry.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

Path file_or_shipped(const std::string& name, const Path& folder, const std::string& extension,
                     const std::string& what) {
  if (Path(name).has_extension() || Path(name).has_parent_path()) return name;
  Path file = shipped(folder) / (lower_case(name) + extension);
  if (exists(file)) return canonical(file);
  if (is_regular_file(Path(name))) return name;
  throw Error("unknown " + what + " '" + name + "'; " +
              suggest(name, shipped_names(folder, extension)));
}

Path helper_program(const Path& name) { return installation_root() / "libexec/fenceline" / name; }

}  // namespace fenceline
