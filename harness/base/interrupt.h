// Ctrl-C, and the signals by which a scheduler asks a program to stop.
#pragma once

namespace fenceline {

// From now on the first such signal is only noted, and a second Ctrl-C ends the program.
void catch_interrupts();

// The signal that was noted, or 0.
int interrupted();

}  // namespace fenceline
