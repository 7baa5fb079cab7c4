// What to run and for how long: a config file, with the command line on top.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/files.h"
#include "runtime/job.h"

namespace fenceline {

struct BenchPlan {
  Strings files;  // empty for the shipped ones
  std::string filter;
  uint64_t iterations = 0;   // zero to go by time
  uint64_t repetitions = 0;  // zero for the usual number
};

struct Campaign {
  Strings paths;
  // For each test. With both, it ends at whichever comes first; with neither, after a second.
  double seconds = 0;
  uint64_t iterations = 0;
  std::optional<uint64_t> seed;
  std::vector<int> cpus;  // empty for all
  Strings placements;     // empty for all
  std::vector<runtime::Setting> settings;
  std::string arch;  // empty for this machine's, skipping tests for others
  std::optional<Strings> features;
  std::optional<BenchPlan> bench;
  Path out;
};

Campaign read_campaign(const Path& file);

// All but the CPUs, and with a seed of 0 if none was chosen.
runtime::Request request_of(const Campaign& campaign);

}  // namespace fenceline
