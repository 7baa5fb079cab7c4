// From the compiled code of a portable test to the subjects that a model judges.
#pragma once

#include "checker/lift/unfold.h"
#include "checker/search/effort.h"

namespace fenceline::model {

struct Lifted {
  std::vector<Subject> subjects;
  // For a run:
  std::vector<int> instructions;  // by thread
  bool needs_own_thread = false;  // some thread has a loop, calls a library, or asks which it is
};

// The `blanks` are subjects with no threads, one for each kind of CPU.
Lifted lift(LinkedCode& code, std::vector<Subject> blanks, const Effort& effort);

// Adds what a run must know of one more thread.
void add_needs_of(LinkedCode& code, const Unfolded& thread, Lifted& lifted);

}  // namespace fenceline::model
