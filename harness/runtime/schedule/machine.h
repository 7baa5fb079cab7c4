// What the tests of a campaign share: the CPUs, what has been covered, and how crowded they are.
#pragma once

#include <algorithm>
#include <map>

#include "ir/turn.h"
#include "runtime/engine/placement.h"
#include "runtime/schedule/covering.h"

namespace fenceline::runtime {

struct Machine {
  explicit Machine(const Request& request)
      : cpus(request.cpus), nodes(request.nodes), covering(cpus), random(request.seed) {
    for (const Cpu& cpu : cpus) by_id[cpu.id] = cpu;
    if (nodes.empty()) nodes = {0};
    uncovered = {.is_synthetic = request.is_synthetic,
                 .groups = neighbourhoods(cpus),
                 .nodes = {nodes.begin(), nodes.end()}};
  }

  [[nodiscard]] std::vector<Cpu> described(const std::vector<int>& ids) const {
    std::vector<Cpu> some;
    for (const int id : ids) some.push_back(by_id.at(id));
    return some;
  }

  std::vector<Cpu> cpus;
  std::map<int, Cpu> by_id;
  std::vector<int> nodes;
  Coverage uncovered;  // with nothing met yet
  Covering covering;
  Random random;
  int capacity = 0;  // how many CPUs really run at once; zero for all
};

// Takes a copy's CPUs out of the pool, if they are all there.
inline bool take_from(std::vector<int>& pool, const std::vector<int>& copy) {
  const auto is_wanted = [&](int cpu) { return std::ranges::count(copy, cpu) > 0; };
  if (std::ranges::count_if(pool, is_wanted) != std::ssize(copy)) return false;
  std::erase_if(pool, is_wanted);
  return true;
}

}  // namespace fenceline::runtime
