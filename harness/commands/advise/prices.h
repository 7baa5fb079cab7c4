// What each choice costs, before any timing.
#pragma once

#include "commands/advise/cheapest.h"
#include "ir/table.h"
#include "reporting/results/cost.h"

namespace fenceline {

struct Pricing {
  const Table* table = nullptr;  // if given, a choice that adds no instruction there is free
  Features features{};
  const Costs* stored = nullptr;  // if given, its nanoseconds replace the stated order
};

// Nanoseconds for each site once, on its own.
Estimate stored_total(const std::vector<Site>& sites, const Choices& choices, const Costs& costs);

// Each thread's are multiplied by its weight. Throws if the stored costs lack an operation.
Prices prices_of(const std::vector<Site>& sites, const std::vector<double>& weights,
                 const Pricing& pricing);

}  // namespace fenceline
