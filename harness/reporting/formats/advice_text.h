// Advice, for people.
#pragma once

#include "reporting/formats/style.h"
#include "reporting/results/advice.h"

namespace fenceline {

std::string advice_text(const Advice& advice, const Style& style);

}  // namespace fenceline
