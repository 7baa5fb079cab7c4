// Makes one test of many scenarios. Each new state is given a scenario, the threads make its calls,
// and `after` looks up their results among those that some order of whole calls gives.
#pragma once

#include <span>

#include "codegen/compile/unit.h"
#include "ir/structure.h"

namespace fenceline {

// If the results are not among those, `after` leaves the scenario's number from 1 in r0, and so
// many of the results in the next registers.
inline constexpr size_t kMostShownResults = 32;

// What stands in a key for a call whose results may always come, and for the first $value that
// counts as any other. See checker/structure/specification.h.
inline constexpr int64_t kExcusedCall = INT64_MIN;
inline constexpr int64_t kFirstAnonymous = INT64_MIN + 1;

// As the generated code computes it.
uint64_t hash_of_key(size_t scenario, std::span<const int64_t> key);

// What the state needs besides the user's members.
std::string repertoire_members(const Test& test);

// Gives the unit its threads, and returns what they need in its head.
std::string add_repertoire(const Test& test, Unit& unit);

}  // namespace fenceline
