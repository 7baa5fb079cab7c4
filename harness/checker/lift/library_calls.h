// The functions of the C and C++ libraries that the checker gives a meaning to.
#pragma once

#include <string>

#include "checker/decode/decoder.h"

namespace fenceline::model {

// Adds the steps of a call up to its return, and says whether it knows the function.
bool decode_call(Decoder& out, const Convention& convention, const std::string& name);

// How a function ends the program, if it never returns.
std::optional<Finding::Cause> fatal_call(const std::string& name);

}  // namespace fenceline::model
