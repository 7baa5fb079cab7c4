// A machine's profile, for people and for programs.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/profile.h"

namespace fenceline {

// One screen.
std::string profile_text(const Profile& profile, const Results& results, const Style& style);

// An object. docs/profile.md lists its keys.
std::string profile_json(const Profile& profile);

}  // namespace fenceline
