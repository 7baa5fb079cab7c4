#include "commands/advise/prices.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>

namespace fenceline {
namespace {

// In no unit. docs/advice.md lists them.
double stated_price(const Site& site, const Choice& choice) {
  using enum Order;
  static const std::map<Order, double> accesses = {{kRaw, 0},     {kDependent, 1}, {kAcquire, 2},
                                                   {kRelease, 2}, {kAcqRel, 4},    {kSeqCst, 10},
                                                   {kNoReturn, 0}};
  static const std::map<Order, double> fences = {
      {kRaw, 0},          {kLight, 0.01},   {kLoadLoad, 3}, {kLoadStore, 3}, {kStoreStore, 3},
      {kAcquire, 4},      {kDependent, 3},  {kRelease, 4},  {kAcqRel, 5},    {kBeforeAtomic, 15},
      {kAfterAtomic, 15}, {kAfterLock, 15}, {kHeavy, 2000}};
  if (site.operation == Operation::kFence)
    return fences.contains(choice.order) ? fences.at(choice.order) : 20;
  if (site.operation == Operation::kLoad && choice.order == kSeqCst) return 6;
  return accesses.contains(choice.order) ? accesses.at(choice.order) : 30;
}

const Cost& stored_cost(const Site& site, const Choice& choice, const Costs& costs) {
  const bool has_own_row = site.operation <= Operation::kCas || site.operation == Operation::kFence;
  const std::string_view operation = name_of(has_own_row ? site.operation : Operation::kFetchAdd);
  // The kernel's own orders cost no more than a full one.
  const bool is_listed = choice.order <= Order::kStoreLoad || is_asymmetric(choice.order);
  const Order unlisted = choice.order == Order::kNoReturn ? Order::kRaw : Order::kOrdered;
  const std::string name =
      fmt::format("{}/{}/{}", operation, name_of(is_listed ? choice.order : unlisted),
                  is_asymmetric(choice.order) ? "asymmetric" : "solo");
  for (const Cost& cost : costs.rows) {
    if (cost.name == name && cost.mapping.empty()) return cost;
  }
  throw Error("--costs has no " + name + "; run all of fenceline bench on that machine");
}

std::string instructions_of(const Site& site, const Choice& choice, const Pricing& pricing) {
  return pricing.table->sequence({site.operation, choice.order, choice.failure}, false,
                                 pricing.features);
}

std::vector<double> site_prices(const Site& site, const Pricing& pricing) {
  // Among choices that cost the same here, the weakest serves other machines best.
  constexpr double kTieBreak = 1e-5;
  const std::vector<Choice>& choices = site.choices;
  std::vector<double> own;
  for (const Choice& choice : choices) {
    const bool is_stored = pricing.stored != nullptr && site.kind != Site::Kind::kDependency;
    own.push_back(is_stored ? stored_cost(site, choice, *pricing.stored).median()
                            : stated_price(site, choice));
  }
  for (size_t i = 0;
       pricing.table != nullptr && site.kind != Site::Kind::kDependency && i < choices.size();
       ++i) {
    for (size_t other = 0; other < choices.size(); ++other) {
      if (instructions_of(site, choices[i], pricing) ==
          instructions_of(site, choices[other], pricing))
        own[i] = std::min(own[i], own[other]);
    }
  }
  std::vector<double> prices;
  for (const Choice& choice : choices) {
    double price = 0;  // noise must not make a stronger choice the cheaper
    for (size_t other = 0; other < choices.size(); ++other) {
      if (choices[other].is_at_most(choice)) price = std::max(price, own[other] - own[0]);
    }
    prices.push_back(
        price + kTieBreak * (stated_price(site, choice) + 1e-3 * std::popcount(choice.strength)));
  }
  return prices;
}

}  // namespace

Estimate stored_total(const std::vector<Site>& sites, const Choices& choices, const Costs& costs) {
  Estimate total;
  for (size_t i = 0; i < sites.size(); ++i) {
    const Estimate each = stored_cost(sites[i], sites[i].choices[choices[i]], costs).estimate();
    total = {total.value + each.value, total.low + each.low, total.high + each.high};
  }
  return total;
}

Prices prices_of(const std::vector<Site>& sites, const std::vector<double>& weights,
                 const Pricing& pricing) {
  constexpr double kPriceOfChange = 1e-10;
  Prices prices;
  for (const Site& site : sites) {
    std::vector<double>& row = prices.emplace_back(site_prices(site, pricing));
    for (size_t choice = 0; choice < row.size(); ++choice) {
      row[choice] = (row[choice] + (choice == site.written ? 0 : kPriceOfChange)) * site.frequency *
                    weights[site.thread];
    }
  }
  return prices;
}

}  // namespace fenceline
