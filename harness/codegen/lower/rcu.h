// RCU and SRCU in user space. docs/kernel-primitives.md explains the scheme.
#pragma once

#include <vector>

#include "ir/steps.h"

namespace fenceline {

// The array of counters that readers keep. No test can name it.
inline constexpr const char* kRcuReaders = "rcu:readers";

// Replaces RCU's steps with accesses to that array, which is returned, and with heavy fences.
Location implement_rcu(std::vector<Routine>& routines);

// For the checker, which knows what RCU promises: its steps stay, with full fences around those
// that wait for a grace period.
void fence_grace_periods(Routine& routine);

// For the checker too. To a machine, a heavy fence is a grace period, and a light one a read-side
// critical section with nothing in it.
void asymmetric_fences_as_rcu(Routine& routine);

// With no grace period to hold up, a reader only stops the compiler.
void remove_rcu(Routine& routine);

}  // namespace fenceline
