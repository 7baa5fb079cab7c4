// Sets of one thread's events, by their indices: what a value was computed from.
#pragma once

#include <algorithm>
#include <map>
#include <unordered_map>
#include <vector>

#include "checker/cat/execution.h"

namespace fenceline::emulate {

using model::Origin;
using model::Sources;

// Each set is kept once, so equal sets have equal numbers.
class Origins {
 public:
  Origin only(int event) { return number_of({event}); }
  Origin join(Origin a, Origin b) { return a == b || b == 0 ? a : (a == 0 ? b : unite(a, b)); }
  Sources join(Sources a, Sources b) {
    return {join(a.direct, b.direct), join(a.picked, b.picked)};
  }

  // In order.
  [[nodiscard]] const std::vector<int>& members(Origin origin) const { return sets_[origin]; }
  [[nodiscard]] bool has(Origin origin, int event) const {
    return std::ranges::binary_search(sets_[origin], event);
  }
  [[nodiscard]] bool reaches(Origin origin, int first) const {
    return origin != 0 && sets_[origin].back() >= first;
  }

 private:
  Origin number_of(std::vector<int> set) {
    const auto [found, is_new] = numbers_.try_emplace(set, sets_.size());
    if (is_new) sets_.push_back(std::move(set));
    return found->second;
  }

  Origin unite(Origin a, Origin b) {
    const auto [found, is_new] = unions_.try_emplace(int64_t{a} << 32U | b);
    if (!is_new) return found->second;
    std::vector<int> both;
    std::ranges::set_union(sets_[a], sets_[b], std::back_inserter(both));
    return found->second = number_of(std::move(both));
  }

  std::vector<std::vector<int>> sets_{1};
  std::map<std::vector<int>, Origin> numbers_;
  std::unordered_map<int64_t, Origin> unions_;
};

}  // namespace fenceline::emulate
