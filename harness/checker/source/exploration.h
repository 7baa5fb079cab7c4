// Has the worker search a program once.
#pragma once

#include <functional>
#include <set>

#include "ir/exploration.h"

namespace fenceline {

using ShowCounts = std::function<void(const ExplorationCounts&)>;

struct Exploration {
  std::vector<TracedFinding> findings, suspicions;
  std::vector<TracedGap> gaps;
  std::set<std::vector<int64_t>> states;
  ExplorationCounts counts;
};

// `show` is called a few times a second, if there is one.
Exploration explore(const ExplorationRequest& request, const ShowCounts& show);

}  // namespace fenceline
