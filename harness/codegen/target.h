// The machine that tests are built for: this one, or an emulated one.
#pragma once

#include <optional>
#include <string>

#include "ir/table.h"

namespace fenceline {

struct Target {
  const Table* table = nullptr;
  Features features;
  bool emulated = false;
  double verdict_seconds = 1;   // that a test may wait for the checker before it runs
  std::string compiler{};       // as in a Selection
  std::optional<int> unroll{};  // likewise
};

// With no `arch`, it is this machine's. Unless `features` are given, they are those of this CPU,
// and none for another architecture: its base instructions run on every CPU.
Target make_target(std::optional<Arch> arch, const std::optional<Strings>& features);

}  // namespace fenceline
