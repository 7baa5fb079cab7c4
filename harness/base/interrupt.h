// Ctrl-C, and the signals by which a scheduler asks a program to stop.
#pragma once

namespace fenceline {

// From now on the first such signal is only noted, and a second Ctrl-C ends the program.
void catch_interrupts();
// From now on they end it again.
void release_interrupts();

// The signal that was noted, or 0.
int interrupted();

// `status`, unless that is 0 and the work was cut short: then 128 plus the signal, as in a shell.
int status_after_interrupt(int status);

}  // namespace fenceline
