// What SRCU's readers are given, so that each unlock can find the section that it ends.
#pragma once

#include "ir/steps.h"

namespace fenceline {

// As flatten(), and each srcu_lock gets a number of its own as its in[2]. Where the code shows
// which lock each unlock belongs to, the unlocks get those numbers too, and every index is 0, as in
// herd7. Otherwise the index, which is the lock's in[1], is its number.
std::vector<Routine> flatten_threads(const Test& test);

// As the in[2] of an unlock whose index must tell.
constexpr int64_t kSectionByIndex = -1;

}  // namespace fenceline
