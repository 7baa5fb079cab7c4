// The generated part of a run: for each thread, a loop over a batch of iterations.
#pragma once

#include "codegen/kernel/inline_assembly.h"
#include "ir/job.h"

namespace fenceline {

// The start of a runtime::ThreadFunction in C, and an array of the first so many.
std::string thread_function_head(const std::string& symbol, int index);
std::string function_table(const std::string& symbol, int functions);

// A thread's function. `begin` adds what precedes its loop, and `iterate` the code of an iteration.
// That finds its memory `shift` bytes on, and leaves the value of column N in a variable vN.
void add_thread_loop(Source& source, const std::string& symbol, int index,
                     const runtime::Plan& plan, const std::function<void()>& begin,
                     const std::function<void()>& iterate);

// For `iterate`, just before the thread's code: does what the function's `pace` asks.
void add_pacing(Source& source, const MachineThread& thread, const Table& table, bool may_step);

// Defines `symbol`, an array of runtime::ThreadFunction. No text of the test but its instructions
// is in it. `extensions` are a Compiler's.
Source kernel_source(const Lowered& lowered, const runtime::Plan& plan, const std::string& symbol,
                     const std::string& extensions = "");

// Kernels with different symbols can share a source file. Equal code gets an equal symbol.
std::string kernel_symbol(const Lowered& lowered, const runtime::Plan& plan);

}  // namespace fenceline
