// What to run and for how long: a config file, with the command line on top.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/files.h"
#include "commands/bench/plan.h"
#include "commands/generate/generate.h"
#include "commands/selection.h"
#include "ir/job.h"

namespace fenceline {

struct Campaign : Selection {
  // For each test. With both, it ends at whichever comes first; with neither, after a second.
  double seconds = 0;
  uint64_t iterations = 0;
  std::optional<uint64_t> seed;
  double total_seconds = 0;  // in place of those two
  runtime::Until until = runtime::Until::kBudget;
  size_t jobs = 0;        // tests at once; zero to go by the machine's size
  std::vector<int> cpus;  // empty for all
  Strings placements;     // empty for all
  std::vector<runtime::Setting> settings;
  std::optional<std::set<runtime::Stress>> stress;
  std::optional<Recipe> recipe;  // for more tests, which depend on the target
  std::optional<BenchPlan> bench;
  Path out;
  bool resume = false;
  std::string command;  // that asked for it
};

Campaign read_campaign(const Path& file);

// "2" or "3-4"
std::vector<int> parse_thread_counts(const std::string& text);

// All but the machine, and with a seed of 0 if none was chosen.
runtime::Request request_of(const Campaign& campaign);

}  // namespace fenceline
