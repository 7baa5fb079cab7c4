// The machine that tests are built for: this one, or an emulated one.
#pragma once

#include <optional>
#include <string>

#include "select/selection.h"
#include "table/table.h"

namespace fenceline {

struct Target {
  const Table* table = nullptr;
  Features features;
  bool emulated = false;
  double verdict_seconds = 1;   // that a test may wait for the checker before it runs
  std::string compiler{};       // as in a Selection
  std::optional<int> unroll{};  // likewise
};

// An empty `arch` is this machine's. Unless `features` are given, they are those of this CPU, and
// none for another architecture: its base instructions run on every CPU.
Target make_target(const std::string& arch, const std::optional<Strings>& features);

// With the selection's limits and compiler too.
Target make_target(const Selection& selection);

}  // namespace fenceline
