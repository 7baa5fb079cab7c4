// Which CPUs a test's threads go on.
#pragma once

#include <string>
#include <vector>

#include "ir/turn.h"
#include "runtime/tuner/random.h"

namespace fenceline::runtime {

inline constexpr const char* kOversubscribed = "oversubscribed";
inline constexpr const char* kSeveralKinds = "several kinds of core";

struct Placement {
  std::string kind;
  // Each copy of the test has CPUs of its own: one a thread, or fewer when oversubscribed.
  std::vector<std::vector<int>> copies{};
  std::vector<int> spare{};  // one CPU of each core that no copy uses
  std::string core_kind{};   // of the cores that the copies use, where there are several kinds
};

// The kinds that a config can ask for, nearest first.
const Strings& placement_kinds();

// How far apart two CPUs are, as a kind of placement. Their types of core do not count.
const std::string& distance_between(const Cpu& a, const Cpu& b);

// A copy on these CPUs, with the kind of placement that they make.
Copy copy_on(const std::vector<Cpu>& cpus);

// The CPUs that share a last cache or, where each core has its own, a NUMA node; in the machine's
// order.
std::vector<std::vector<int>> neighbourhoods(std::vector<Cpu> cpus);

size_t count_cores(const std::vector<Cpu>& cpus);

// The CPUs of each kind of core.
std::vector<std::vector<Cpu>> by_core_kind(const std::vector<Cpu>& cpus);

// One placement of each kind that `cpus` offer, on each kind of core that has room for it, with as
// many copies as fit. The kinds depend only on the CPUs and the number of threads; `random` picks
// among equivalent CPUs.
std::vector<Placement> plan_placements(const std::vector<Cpu>& cpus, int threads, Random& random);

}  // namespace fenceline::runtime
