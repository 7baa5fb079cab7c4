// A benchmark: a few lines of the test language, to be repeated. docs/costs.md has the format.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/files.h"
#include "ir/job.h"
#include "ir/test.h"

namespace fenceline {

// The size of a benchmark's `buffer`: well beyond the cache that one core can fill.
constexpr size_t kBufferBytes = size_t{256} << 20U;

struct Definition {
  using Sweep = runtime::Sweep;

  Test test;  // the timed threads, and then those in the background
  int timed_threads = 1;
  std::string table;
  int operations = 1;  // in one repetition of the code
  Sweep sweep = Sweep::kNone;
  Strings private_locations;        // each copy has its own
  std::string buffer;               // the location, if any, that is an array of kBufferBytes
  Strings needs;                    // features of the CPU
  std::optional<Strings> features;  // to lower with, in place of the CPU's own
};

std::vector<Definition> read_definitions(const Path& file);

// The files that `paths` name, or the shipped ones.
std::vector<Path> definition_files(const Strings& paths);

}  // namespace fenceline
