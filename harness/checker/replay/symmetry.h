// Threads that start alike, one right after another, can be exchanged in any execution. So they may
// as well take their first steps in the order of their births.
#pragma once

#include "checker/replay/threads.h"

namespace fenceline::replay {

// Sets the child's `follows` if it is like the running thread's last one. Call it after the event.
void note_birth(Thread& child, const void* function, const void* argument, const void* handle);
// After the event too. A parent that has joined only some of a group must do nothing but join the
// rest.
void note_join(const Thread& child, bool takes_result);
// Of memory that other threads can reach.
void note_plain_access_among_joins(uintptr_t address, bool is_write);
// The running thread has asked which one it is.
void note_identity();

// For a program that tells such threads apart.
[[noreturn]] void break_symmetry();

}  // namespace fenceline::replay
