// Names the cheapest orders and fences that make a test right.
#pragma once

#include "commands/selection.h"
#include "reporting/results/advice.h"

namespace fenceline {

struct AdviceRequest {
  std::string model{};           // empty for each test's own, or the selection's architecture's
  std::optional<Costs> costs{};  // another machine's
  std::optional<Arch> costs_arch{};
  bool measures = true;  // and runs the test, where this is the machine
  Strings weights{};     // in place of the test's
  Strings edited{};      // files and folders of C or C++, in place of those beside the test
};

// Also for a C11 or kernel test. `advice` has its name and file already.
void advise_on_portable(const Test& test, const Selection& selection, const AdviceRequest& request,
                        Advice& advice);

}  // namespace fenceline
