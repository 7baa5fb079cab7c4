// Turns the assembly of a program built with -fsanitize=thread into one that the worker can replay.
//
// The head of each loop calls the worker, and says what is live there. Calls of library functions
// go to the worker's. An unknown call or instruction tells the worker before it runs. Constructors
// are left for the worker to call, and a frame starts out filled as the heap is.
#pragma once

#include "base/text.h"

namespace fenceline::instrument {

// One text for each of the program's files. Throws if none defines main().
Strings make_replayable(const Strings& assemblies, bool is_optimised);

// For LLVM's IR before it is instrumented. Clang's sanitizer would make each weak compare-exchange
// a strong one, and its headers would see that they are built for it.
std::string prepare_llvm_ir(const std::string& text);

}  // namespace fenceline::instrument
