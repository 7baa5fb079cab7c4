// From the steps of a portable thread to instructions and registers.
#pragma once

#include "codegen/lower/lowered.h"
#include "ir/steps.h"

namespace fenceline {

MachineThread select_instructions(const Test& test, int thread, const Routine& routine,
                                  const Table& table, const Features& features);

std::vector<AssemblyLine> set_constant(const Table& table, const MachineRegister& reg,
                                       int64_t number, Position where);

Error too_many_registers(const Table& table, Position where);

}  // namespace fenceline
