// Benchmarks compiled to timed loops.
#pragma once

#include <vector>

#include "commands/bench/definition.h"
#include "commands/selection.h"
#include "ir/job.h"

namespace fenceline {

// A library's array of runtime::ThreadFunction.
inline constexpr const char* kLoopsSymbol = "loops";

// Its pointer to the memory of a `buffer`.
inline constexpr const char* kBufferSymbol = "fenceline_buffer";
// C that defines it.
std::string buffer_source();

// Each thread is a runtime::ThreadFunction that makes `count` passes over the same locations.
struct Loop {
  Definition definition;
  runtime::Plan plan;
  int unrolling = 1;         // repetitions in a pass
  std::string instructions;  // of one repetition of the first thread
  Path library;
  std::string symbol = kLoopsSymbol;
  std::string compiler{};
  std::string code{};  // a fingerprint, in place of `instructions` that a compiler chose

  [[nodiscard]] runtime::Benchmark benchmark() const;
};

// The benchmarks of a file that the target can run, once for each of `compilers` if there are any.
// `notes` gets a line for each that is left out.
std::vector<Loop> build_loops(const Path& file, const Target& target, const Strings& mappings,
                              const Strings& compilers, Strings& notes);

// For an export: an object file that defines `symbol`. Those with a buffer or a compiler are left
// out.
std::vector<Loop> build_exported_loops(const Path& file, const Target& target,
                                       const std::string& symbol);

}  // namespace fenceline
