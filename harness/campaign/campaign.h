// What to run and for how long: a config file, with the command line on top.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/files.h"
#include "runtime/job.h"

namespace fenceline {

// A test passes if, for each list that is not empty, it matches something in it.
struct Filters {
  Strings suites;
  Strings tags;
  Strings names;
  std::vector<int> threads;

  bool operator==(const Filters&) const = default;
};

struct Shard {
  size_t index = 1;
  size_t count = 1;
};

struct BenchPlan {
  Strings files;  // empty for the shipped ones
  std::string filter;
  uint64_t iterations = 0;   // zero to go by time
  uint64_t repetitions = 0;  // zero for the usual number
};

struct Campaign {
  Strings paths;
  Filters filters;
  Strings mappings;  // empty for each test's own
  Shard shard;
  // For each test. With both, it ends at whichever comes first; with neither, after a second.
  double seconds = 0;
  uint64_t iterations = 0;
  std::optional<uint64_t> seed;
  double total_seconds = 0;  // in place of those two
  size_t jobs = 0;           // tests at once; zero to go by the machine's size
  std::vector<int> cpus;     // empty for all
  Strings placements;        // empty for all
  std::vector<runtime::Setting> settings;
  std::string arch;  // empty for this machine's, skipping tests for others
  std::optional<Strings> features;
  std::optional<BenchPlan> bench;
  Path out;
  bool resume = false;
};

Campaign read_campaign(const Path& file);

// "1/4"
Shard parse_shard(const std::string& text);
// "2" or "3-4"
std::vector<int> parse_thread_counts(const std::string& text);

// All but the CPUs, and with a seed of 0 if none was chosen.
runtime::Request request_of(const Campaign& campaign);

}  // namespace fenceline
