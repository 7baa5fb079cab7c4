// Which parts of a machine a test has run on.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace fenceline::runtime {

// A set of pairs of different CPUs. The pair a < b is bit number b(b - 1)/2 + a.
struct CpuPairs {
  std::vector<uint8_t> bytes;

  [[nodiscard]] bool has(int a, int b) const {
    const size_t bit = bit_of(a, b);
    return a != b && bit / 8 < bytes.size() && (bytes[bit / 8] >> bit % 8 & 1U) != 0;
  }
  // Every pair among them.
  void add(const std::vector<int>& cpus);
  void add(const CpuPairs& more);

 private:
  static size_t bit_of(size_t a, size_t b) {
    return a < b ? b * (b - 1) / 2 + a : a * (a - 1) / 2 + b;
  }
};

// Of one host.
struct Coverage {
  std::string host{};
  bool is_synthetic = false;
  // The usable CPUs. Those of a group share a cache or a NUMA node.
  std::vector<std::vector<int>> groups{};
  CpuPairs met{};                      // that have run two threads of one copy of the test
  std::vector<std::set<int>> roles{};  // for each thread, the CPUs that have run it
  std::set<int> nodes{};               // the NUMA nodes that have usable memory
  std::set<int> nodes_used{};          // that have held the test's locations

  // Group by group.
  [[nodiscard]] std::vector<int> cpus() const;
  [[nodiscard]] bool has_role(int cpu, size_t thread) const {
    return thread < roles.size() && roles[thread].contains(cpu);
  }
  [[nodiscard]] bool has_every_role() const;
  void add(const Coverage& more);
};

// Adds it to the entry for its host.
void add_coverage(std::vector<Coverage>& hosts, const Coverage& more);

struct CoverageTotals {
  uint64_t cpus = 0;
  uint64_t pairs = 0;
  uint64_t met = 0;
  uint64_t nodes = 0;
  uint64_t nodes_used = 0;
};

CoverageTotals totals_of(const std::vector<Coverage>& hosts);

}  // namespace fenceline::runtime
