// What each kind of thread does, from its start to its end.
#pragma once

#include "checker/emulate/call.h"

namespace fenceline::emulate {

// The libraries' initialisers; then a test's constructor, or a program's main().
void live_first(Call& call);
// One of a test's `threads`.
void live_in_test(Call& call);
// One that another has started.
void live_as_child(Call& call);
// A test's `after`, its state's destructor, and the handlers in its `at_exit`.
void live_last(Call& call);

// The keys that have been made are counted in a word that all threads share. Their destructors
// follow it.
constexpr int64_t kKeyTable = model::kStandIns.start(0) - 8L * (kMostKeys + 1);

}  // namespace fenceline::emulate
