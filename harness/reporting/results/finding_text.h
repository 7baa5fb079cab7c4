// Findings, events, and the reasons for having no verdict, in words.
#pragma once

#include "ir/finding.h"

namespace fenceline {

// "write x=1 (REL), line 7"
std::string describe(const EventView& event);
// Each as "thread 1: write x=1", with the thread's name for its number if it has one.
Strings describe(const std::vector<EventView>& events, const Strings& thread_names = {});
// "follow a null pointer"
std::string deed_of(const Finding& finding);
// "thread 1 can follow a null pointer (line 7)"
std::string describe(const Finding& finding);
// What follows "unknown, because".
std::string describe(const Unknown& unknown);

// Its name if it has one, and else its number.
std::string thread_name(int thread, const Strings& thread_names);
// ", on a CPU with lse", or nothing.
std::string on_cpus(const std::string& needs, const std::string& lacks);

// What a verdict rests on if a store-conditional has gone to an address that was not reserved.
inline constexpr const char* kStrayingFails =
    "a store-conditional is taken to fail at any address but the reserved one";

}  // namespace fenceline
