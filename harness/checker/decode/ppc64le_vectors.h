// The vector instructions with which compilers for POWER clear and copy memory.
#pragma once

#include "checker/decode/decoder.h"

namespace fenceline::model {

// False if the instruction is none of those.
bool decode_power_vector(Decoder& out, const std::string& name, const Strings& operands);

}  // namespace fenceline::model
