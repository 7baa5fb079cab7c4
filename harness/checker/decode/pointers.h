// The rules for using a value as an address.
#pragma once

#include "checker/values/datum.h"
#include "checker/values/regions.h"
#include "ir/finding.h"

namespace fenceline::model {

using Reason = Unknown::Reason;

// Why a thread cannot act on a value whose bits are not all known.
Halt halt_for(const Datum& datum);
// Why a value cannot be used as an address, if it cannot.
std::optional<Halt> check_pointer(const Datum& address);

}  // namespace fenceline::model
