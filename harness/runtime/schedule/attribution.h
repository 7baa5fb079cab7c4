// Whether a test's violations follow one pair of CPUs, one core, one kind of distance, or none.
#pragma once

#include <optional>

#include "runtime/schedule/machine.h"

namespace fenceline::runtime {

// Each of those is a hypothesis, which one failure elsewhere refutes. The narrowest that is left is
// accepted once the `probes` have shown it to be better than each broader one, beyond chance.
// `failures` has the CPUs of each copy that has failed, among the probes or before them.
Attribution attribute(const Machine& machine, const std::vector<std::vector<int>>& failures,
                      const std::vector<Visit>& probes);

// Of a core with several CPUs, one that has been in every failure. More probes may clear the
// others.
std::optional<int> lone_suspect(const Attribution& found,
                                const std::vector<std::vector<int>>& failures);

}  // namespace fenceline::runtime
