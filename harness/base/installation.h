// Where Fenceline's own files are. Everything is found from the running program, so a build tree
// and an installed tree work from any folder and can be moved.
#pragma once

#include "base/files.h"
#include "base/text.h"

namespace fenceline {

// A shipped file or folder, such as "asm/x86_64/table.yaml" or "litmus".
Path shipped(const Path& relative);

// The files with that extension in a shipped folder, without it, sorted.
Strings shipped_names(const Path& folder, const std::string& extension);

// A path if it looks like one, and otherwise the shipped `what` of that name.
Path file_or_shipped(const std::string& name, const Path& folder, const std::string& extension,
                     const std::string& what);

// The running program itself.
const Path& own_program();

// A helper program, such as the worker.
Path helper_program(const Path& name);

}  // namespace fenceline
