// Where Fenceline's own files are. Everything is found from the running program, so a build tree
// and an installed tree work from any folder and can be moved.
#pragma once

#include "base/files.h"

namespace fenceline {

// A shipped file or folder, such as "asm/x86_64/table.yaml" or "litmus".
Path shipped(const Path& relative);

// A helper program, such as the worker.
Path helper_program(const Path& name);

}  // namespace fenceline
