// Finds the slips that leave a test valid, but make its verdict about something else.
#pragma once

#include <vector>

#include "checker/decode/subject.h"

namespace fenceline {

// Those that parsing found too, in the order of the file.
std::vector<Warning> warnings_of(const Test& test);

// The same, given what the test is written in: an assembly test's code, or another's source.
std::vector<Warning> warnings_of(const Test& test, const Lowered* lowered,
                                 const model::Decoded& decoded);

}  // namespace fenceline
