// The machine's CPUs, from hwloc.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ir/job.h"

struct hwloc_topology;

namespace fenceline {

class Topology {
 public:
  // This machine, as far as this process may use it.
  static Topology current();
  // A made-up machine, in hwloc's notation, such as "pack:2 core:64 pu:2". Each of `core_types`
  // lists the CPUs of one type of core.
  static Topology synthetic(const std::string& description,
                            const std::vector<std::vector<int>>& core_types = {});

  // In hwloc's order. With `only`, just those; one that may not be used is an error.
  [[nodiscard]] std::vector<runtime::Cpu> cpus(const std::vector<int>& only = {}) const;

  // Gives the request those CPUs, and the memory.
  void describe(runtime::Request& request, const std::vector<int>& only = {}) const;

  // Whether it is made up, here or by the variable HWLOC_SYNTHETIC.
  [[nodiscard]] bool is_synthetic() const;

  // A line for each level, such as "2 x L2 cache, 1024 KiB".
  [[nodiscard]] Strings summary() const;

 private:
  Topology();
  void load();

  std::unique_ptr<hwloc_topology, void (*)(hwloc_topology*)> topology_;
};

}  // namespace fenceline
