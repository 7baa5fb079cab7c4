// Gives the instructions of an assembly thread their registers and addresses.
#pragma once

#include "codegen/lower/lowered.h"

namespace fenceline {

// The instructions stay as written, except that a register which the compiler needs is renamed,
// and that x86's (x) becomes a register that holds x's address.
MachineThread bind_assembly(const Test& test, int thread, const Table& table);

bool jumps_backwards(const std::vector<AssemblyLine>& code);

}  // namespace fenceline
