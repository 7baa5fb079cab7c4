#include "commands/advise/cheapest.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <queue>
#include <set>

#include "runtime/engine/clock.h"

namespace fenceline {
namespace {

// Each flawed execution is replayed under stronger and stronger choices, up to a "ceiling" at which
// it is still allowed. A fix must then pass that ceiling at some site. Choices are tried cheapest
// first, and the checker is asked only about those that pass every ceiling so far.
class FixSearch {
 public:
  FixSearch(const std::vector<Site>& sites, const Prices& prices, const Oracle& oracle,
            const Choices& least)
      : sites_(sites), prices_(prices), oracle_(oracle), least_(least) {}

  Cheapest run(size_t most, double seconds) {
    constexpr double kShareForProof = 0.6;
    constexpr double kLeastForOthers = 0.5;
    const double start = runtime::now_seconds();
    double deadline = start + kShareForProof * seconds;
    push(least_);
    while (!open_.empty() && result_.fixes.size() < most && runtime::now_seconds() < deadline) {
      const bool had_none = result_.fixes.empty();
      step();
      // Runners-up are worth about as long again.
      if (const double now = runtime::now_seconds(); had_none && !result_.fixes.empty())
        deadline = std::min(start + seconds, now + std::max(now - start, kLeastForOthers));
    }
    result_.has_all = open_.empty() && !result_.unknown;
    if (result_.fixes.empty() && !result_.has_all) descend(start + seconds);
    return std::move(result_);
  }

 private:
  using Raise = std::pair<size_t, size_t>;  // a site and a choice

  [[nodiscard]] bool is_at_most(size_t site, size_t a, size_t b) const {
    return sites_[site].choices[a].is_at_most(sites_[site].choices[b]);
  }
  [[nodiscard]] bool is_at_most(const Choices& a, const Choices& b) const {
    for (size_t site = 0; site < a.size(); ++site) {
      if (!is_at_most(site, a[site], b[site])) return false;
    }
    return true;
  }

  // The weakest changes of one site that pass the ceiling.
  [[nodiscard]] std::vector<Raise> ways_past(const Choices& now, const Choices& ceiling) const {
    std::vector<Raise> ways;
    for (size_t site = 0; site < sites_.size(); ++site) {
      const auto passes = [&](size_t choice) {
        return is_at_most(site, now[site], choice) && !is_at_most(site, choice, ceiling[site]);
      };
      const size_t count = sites_[site].choices.size();
      for (size_t choice = 0; choice < count; ++choice) {
        bool is_weakest = passes(choice);
        for (size_t other = 0; other < count && is_weakest; ++other)
          is_weakest = other == choice || !passes(other) || !is_at_most(site, other, choice);
        if (is_weakest) ways.emplace_back(site, choice);
      }
    }
    return ways;
  }

  // No fix above `now` is cheaper: each ceiling's least extra price is charged to its sites, and
  // what a site has been charged is not counted again. Gives the ways past the tightest ceiling.
  double bound(const Choices& now, std::optional<std::vector<Raise>>& tightest) const {
    double total = price_of(now, prices_);
    std::vector<double> charged(sites_.size());
    for (const Choices& ceiling : ceilings_) {
      if (!is_at_most(now, ceiling)) continue;
      std::vector<Raise> ways = ways_past(now, ceiling);
      double least = std::numeric_limits<double>::infinity();
      for (const auto& [site, choice] : ways)
        least = std::min(
            least, std::max(prices_[site][choice] - prices_[site][now[site]] - charged[site], 0.0));
      for (size_t i = 0; i < ways.size(); ++i) {
        if (i == 0 || ways[i - 1].first != ways[i].first) charged[ways[i].first] += least;
      }
      total += least;
      if (!tightest || ways.size() < tightest->size()) tightest = std::move(ways);
    }
    return total;
  }

  void push(const Choices& choices) {
    std::optional<std::vector<Raise>> ways;
    if (seen_.insert(choices).second) open_.emplace(-bound(choices, ways), choices);
  }

  void step() {
    const double rank = open_.top().first;
    const Choices now = open_.top().second;
    open_.pop();
    if (std::ranges::any_of(result_.fixes,
                            [&](const Choices& fix) { return is_at_most(fix, now); }))
      return;
    std::optional<std::vector<Raise>> ways;
    const double least = bound(now, ways);
    if (ways && ways->empty()) return;
    if (least > -rank) {
      open_.emplace(-least, now);
    } else if (ways) {
      for (const auto& [site, choice] : *ways) {
        Choices next = now;
        next[site] = choice;
        push(next);
      }
    } else if (is_right(now)) {
      result_.fixes.push_back(now);
    } else {
      open_.emplace(rank, now);
    }
  }

  // If the checker finds a flaw, that is remembered, so that no weaker choices are tried.
  bool is_right(const Choices& choices) {
    const model::Inquiry inquiry = oracle_(choices, nullptr);
    if (!inquiry.flaw && !inquiry.gap) return true;
    if (!inquiry.flaw) result_.unknown = inquiry.gap;
    if (!inquiry.flaw && result_.fixes.empty()) result_.is_first_proved = false;
    const bool has_script = inquiry.flaw && !inquiry.flaw->script.empty();
    ceilings_.push_back(has_script ? raised(choices, inquiry.flaw->script) : choices);
    if (inquiry.flaw) result_.flaw = inquiry.flaw;
    return false;
  }

  // Halves the sites, since most of them have nothing to do with any one execution.
  void raise(Choices& ceiling, size_t begin, size_t end, const model::Script& script) const {
    Choices trial = ceiling;
    for (size_t site = begin; site < end; ++site) trial[site] = stronger(site, ceiling[site]).at(0);
    if (trial == ceiling || oracle_(trial, &script).flaw) {
      ceiling = trial;
    } else if (end - begin > 1) {
      raise(ceiling, begin, (begin + end) / 2, script);
      raise(ceiling, (begin + end) / 2, end, script);
    } else {
      const std::vector<size_t> choices = stronger(begin, ceiling[begin]);
      for (size_t i = 1; i < choices.size(); ++i) {
        trial[begin] = choices[i];
        if (trial != ceiling && !oracle_(trial, &script).flaw) continue;
        ceiling = trial;
        return;
      }
    }
  }
  [[nodiscard]] Choices raised(Choices choices, const model::Script& script) const {
    raise(choices, 0, choices.size(), script);
    return choices;
  }

  // Those at least as strong, dearest first.
  [[nodiscard]] std::vector<size_t> stronger(size_t site, size_t than) const {
    std::vector<size_t> choices;
    for (size_t choice = 0; choice < sites_[site].choices.size(); ++choice) {
      if (is_at_most(site, than, choice)) choices.push_back(choice);
    }
    std::ranges::sort(choices,
                      [&](size_t a, size_t b) { return prices_[site][a] > prices_[site][b]; });
    return choices;
  }

  // With no time left for a proof: from choices that are right, weakens the dearest site that it
  // can.
  void descend(double deadline) {
    result_.is_first_proved = false;
    Choices best;
    for (const Site& site : sites_) best.push_back(site.written);
    if (!is_right(best)) {
      best = strongest_of(prices_);
      if (!is_right(best)) return;
    }
    std::vector<size_t> order(sites_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, [&](size_t a, size_t b) { return prices_[a][best[a]] > prices_[b][best[b]]; });
    for (const size_t site : order) {
      const std::vector<size_t> choices = stronger(site, least_[site]);
      for (auto choice = choices.rbegin();
           choice != choices.rend() && *choice != best[site] && runtime::now_seconds() < deadline;
           ++choice) {
        Choices trial = best;
        trial[site] = *choice;
        const auto is_above = [&](const Choices& ceiling) { return is_at_most(trial, ceiling); };
        if (std::ranges::any_of(ceilings_, is_above) || !is_right(trial)) continue;
        best = trial;
        break;
      }
    }
    result_.fixes.push_back(best);
  }

  const std::vector<Site>& sites_;
  const Prices& prices_;
  const Oracle& oracle_;
  const Choices& least_;
  std::vector<Choices> ceilings_;
  std::priority_queue<std::pair<double, Choices>> open_;
  std::set<Choices> seen_;
  Cheapest result_;
};

}  // namespace

Choices strongest_of(const Prices& prices) {
  Choices choices;
  for (const std::vector<double>& site : prices)
    choices.push_back(std::ranges::max_element(site) - site.begin());
  return choices;
}

double price_of(const Choices& choices, const Prices& prices) {
  double total = 0;
  for (size_t site = 0; site < choices.size(); ++site) total += prices[site][choices[site]];
  return total;
}

Cheapest find_cheapest(const std::vector<Site>& sites, const Prices& prices, const Oracle& oracle,
                       const Choices& least, size_t most, double seconds) {
  return FixSearch(sites, prices, oracle, least).run(most, seconds);
}

}  // namespace fenceline
