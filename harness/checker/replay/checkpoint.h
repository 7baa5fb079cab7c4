// Puts the program's memory back as it was when it stopped running alone.
#pragma once

#include "checker/replay/address_space.h"

namespace fenceline::replay {

// A large range `may_be_protected`: made read-only, so that only the pages which get written have
// to be put back.
void keep(Range range, bool may_be_protected);
void restore_kept();

// For the handler of SIGSEGV. True if the fault was the first write to such a page.
bool take_write_fault(uintptr_t address);

}  // namespace fenceline::replay
