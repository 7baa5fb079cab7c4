// A structure's scenario, written out as an ordinary test's code.
#pragma once

#include "ir/structure.h"

namespace fenceline {

// With the semicolon that a test may leave out at its end, so that more can follow.
Passage terminated(Passage code);

// The calls `before` become part of the setup. Each thread's registers are numbered from r0, call
// by call, as are those of `after`.
NativeCode code_of_scenario(const NativeCode& structure, const Scenario& scenario);

// For benchmarks: each operation once, those that take a $value first. With `threads` above 1, each
// thread is a role, or else does them all.
Scenario usual_work(const Structure& structure, int threads);

}  // namespace fenceline
