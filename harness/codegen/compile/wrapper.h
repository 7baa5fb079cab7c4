// Puts a unit's threads into the loops that the runtime calls.
#pragma once

#include "codegen/compile/unit.h"
#include "ir/job.h"
#include "ir/table.h"

namespace fenceline {

// What such source defines.
inline constexpr const char* kKernelSymbol = "fenceline_kernel";  // of runtime::ThreadFunction
inline constexpr const char* kLayoutSymbol = "fenceline_layout";  // the state's size and alignment
inline constexpr const char* kMakeSymbol = "fenceline_make";
inline constexpr const char* kDestroySymbol = "fenceline_destroy";  // only in C++

// long (void *at, long *out, long shift): one iteration of a thread. It returns the first of its
// observed registers, and leaves the others in `out`.
std::string thread_symbol(size_t index);

// For a run. The compiler may not look from a loop into its thread's function, so it can neither
// merge iterations nor mix them with the harness.
std::string run_source(const Test& test, const Unit& unit, const runtime::Plan& plan,
                       const Table& table);

// A program as a library that is read and not run.
std::string program_source(const Test& test);

// The CPUs of one measurement, each with the threads that it runs in turn.
using Lineup = std::vector<std::vector<int>>;

// For benchmarks. Each lane's threads are inlined into a loop that makes `count` passes over the
// same memory, or with `fresh_states` over one state after another. The kernel has the functions of
// one lineup after another. A location called `buffer` is found through a pointer called
// `buffer_symbol`.
std::string bench_source(const Test& test, const Unit& unit, const runtime::Plan& plan,
                         const std::vector<Lineup>& lineups, bool fresh_states,
                         const std::string& buffer, const std::string& buffer_symbol);

}  // namespace fenceline
