// Has a worker search one built program, as often as it is asked.
#pragma once

#include <functional>
#include <memory>
#include <set>

#include "base/process.h"
#include "ir/exploration.h"

namespace fenceline {

using ShowCounts = std::function<void(const ExplorationCounts&)>;

struct Exploration {
  std::vector<TracedFinding> findings, suspicions;
  std::vector<TracedGap> gaps;
  std::set<std::vector<int64_t>> states;
  ExplorationCounts counts;
  std::set<SlotUse> uses;
};

// It starts with its first search, and dies if the thread that asked for that ends.
class ReplayWorker {
 public:
  // `show` is called a few times a second, if there is one.
  Exploration explore(const ExplorationRequest& request, const ShowCounts& show);

 private:
  Exploration ask(const ExplorationRequest& request, const ShowCounts& show);

  const char* program_ = "fenceline-replay";
  std::unique_ptr<Process> process_;
};

}  // namespace fenceline
