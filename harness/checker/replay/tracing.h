// Describes a run for the user: call stacks, what addresses are, and the execution so far.
#pragma once

#include "checker/replay/findings.h"

namespace fenceline::replay {

// The number of the running thread's call stack; 0 is an empty one.
int capture_stack();
CallStack stack_numbered(int number);
// The innermost of the program's instructions on it.
uintptr_t program_counter();
// The program has jumped to where there is no code, so its stack cannot be unwound.
inline bool is_stack_broken = false;

// The number by which the user knows a thread. A test's own are labelled as they are started.
int shown_number(int thread);
void label_thread(int thread, int number);

void start_tracing(bool is_wanted);
// Notes where the running thread is, as it performs the event or starts to wait.
void trace(const Event& event);
void note_wait();
// Where a thread that waits is, or one that joins.
Party waiting_party(const Thread& thread);

TracedFinding traced(Finding::Cause cause, std::span<const Party> parties);

}  // namespace fenceline::replay
