// The best count of cycles that the machine offers.
#pragma once

#include <cstdint>
#include <string>

#include "base/files.h"

namespace fenceline {

// For the thread that makes it: the core's own cycles, where the kernel lets a program read them,
// and otherwise the timebase.
class CycleCounter {
 public:
  CycleCounter();

  [[nodiscard]] std::string name() const;
  [[nodiscard]] uint64_t read() const;

 private:
  Descriptor event_;
};

}  // namespace fenceline
