// A lock's calls cannot be made in any order: only its holder may release it.
#pragma once

#include "checker/structure/probes.h"

namespace fenceline::structure {

// If one operation waits after itself until another is called, and that other needs nothing before
// it, they are a lock's. Each way to take the lock then becomes one operation, which takes it, uses
// some data that it guards, and releases it. Nothing if there is no lock.
std::optional<NativeCode> with_locks_paired(const NativeCode& code, Prober& prober);

}  // namespace fenceline::structure
