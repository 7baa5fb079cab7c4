// Costs as JSON, and back. docs/costs.md has the keys.
#pragma once

#include "base/json_reader.h"
#include "ir/cost.h"

namespace fenceline::runtime {

std::string costs_json(const Costs& costs);
Costs costs_from(const JsonValue& json);

}  // namespace fenceline::runtime
