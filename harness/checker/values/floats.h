// Floating point, on values that may be partly unknown.
#pragma once

#include "checker/values/datum.h"
#include "ir/steps.h"

namespace fenceline::model {

// Architectures differ on a NaN's sign and payload, so those bits of a result are unknown.
Datum apply(const step::Float& operation, const Datum& a, const Datum& b, const Datum& c);

}  // namespace fenceline::model
