// Reads an architecture's table from asm/.
#pragma once

#include "ir/table.h"

namespace fenceline {

// The shipped one, read once.
const Table& table_for(Arch arch);

}  // namespace fenceline
