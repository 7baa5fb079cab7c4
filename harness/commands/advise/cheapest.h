// Finds the cheapest choices that make a test right, on the rule that a stronger choice never makes
// it wrong.
#pragma once

#include <functional>
#include <vector>

#include "checker/search/judge.h"
#include "commands/advise/sites.h"

namespace fenceline {

using Choices = std::vector<size_t>;              // one for each site
using Prices = std::vector<std::vector<double>>;  // by site and choice; a stronger one is dearer

// Looks for a flaw in the test with those choices; given a script, only among its executions.
using Oracle = std::function<model::Inquiry(const Choices&, const model::Script*)>;

struct Cheapest {
  // Cheapest first. In each, no site could be any weaker.
  std::vector<Choices> fixes;
  bool is_first_proved = true;        // nothing is cheaper
  bool has_all = false;               // there are no others
  std::optional<model::Flaw> flaw{};  // with no fix: one that the strongest choices have too
  std::optional<Unknown> unknown{};   // why the checker had no verdict on some choices
};

// The dearest of each site.
Choices strongest_of(const Prices& prices);

double price_of(const Choices& choices, const Prices& prices);

// No site of a fix is weaker than in `least`.
Cheapest find_cheapest(const std::vector<Site>& sites, const Prices& prices, const Oracle& oracle,
                       const Choices& least, size_t most, double seconds);

}  // namespace fenceline
