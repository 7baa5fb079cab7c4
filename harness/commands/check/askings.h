// The questions that `check` puts about one test: one for each architecture, or for each model.
#pragma once

#include "commands/check/check.h"

namespace fenceline {

struct Asking {
  Selection selection;  // with no tests
  CheckRequest request;
};

// At least one. `test` is none if its file could not be read.
std::vector<Asking> askings_for(const std::optional<Test>& test, const Selection& selection,
                                const CheckRequest& request);

}  // namespace fenceline
