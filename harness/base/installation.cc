#include "base/installation.h"

#include "base/error.h"

namespace fenceline {
namespace {

// The build tree has the program at its root; an installed tree has it in bin/.
const Path& installation_root() {
  static const Path root = [] {
    const Path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    for (const Path& candidate : {folder, folder.parent_path()}) {
      if (exists(candidate / "share/fenceline/asm")) return candidate;
    }
    throw Error("cannot find share/fenceline in or beside " + folder.string() +
                "; move the whole installed tree, not the program alone");
  }();
  return root;
}

}  // namespace

Path shipped(const Path& relative) { return installation_root() / "share/fenceline" / relative; }

Path helper_program(const Path& name) { return installation_root() / "libexec/fenceline" / name; }

}  // namespace fenceline
