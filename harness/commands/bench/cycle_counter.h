// The best count of cycles that the machine offers.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "base/files.h"

namespace fenceline {

// For the thread that makes it: the core's own cycles, where the kernel lets a program read them,
// and otherwise the timebase. Big and little cores have separate counter units, and a counter
// stands still on a core of another unit, so there is one for each.
class CycleCounter {
 public:
  // Moves the thread to a CPU of each unit in turn, to see its counter run.
  explicit CycleCounter(const std::vector<int>& cpus);

  [[nodiscard]] std::string name() const;
  // The thread must be pinned to `cpu`.
  [[nodiscard]] uint64_t read(int cpu) const;

 private:
  std::map<int, int> units_;          // by CPU
  std::map<int, Descriptor> events_;  // by unit; empty to use the timebase
};

}  // namespace fenceline
