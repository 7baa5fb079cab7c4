// The results that one scenario's calls give when one thread makes them, in each order.
//
// Histories are compared by their keys. A key has each call's registers, but for those that the
// test has said do not count:
// - A racing call whose results may always come is one word, kExcusedCall.
// - The first such call in `after` ends the key, since the next may then get what it should have.
// - A $value that counts as any other is numbered in the order of its first appearance.
#pragma once

#include <map>

#include "ir/structure.h"

namespace fenceline::structure {

class Specification {
 public:
  using Key = std::vector<int64_t>;
  enum class Verdict { kExplained, kBreaksHappensBefore, kUnexplained };

  // `in_turn` are the histories of that mode. `is_anonymous` is by operation and register.
  Specification(std::shared_ptr<const Structure> structure,
                std::vector<std::vector<bool>> is_anonymous, Scenario scenario,
                const std::vector<History>& in_turn);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] Verdict judge(const History& at_once) const;
  [[nodiscard]] std::vector<Key> keys() const;

 private:
  using Places = std::vector<int>;  // of the racing calls in their order, from 1; 0 if excused

  // `visit` is given each shorter key that an excused call in `after` would make.
  Key key_of(const History& history, bool is_in_turn, const auto& visit) const;

  std::shared_ptr<const Structure> structure_;
  std::vector<std::vector<bool>> is_anonymous_;
  Scenario scenario_;
  Invocations calls_ = scenario_.recorded();
  size_t racing_ = calls_.size() - scenario_.after.size();
  size_t width_ = structure_->history_stride();
  int last_value_ = 0;
  std::map<Key, std::vector<Places>> orders_;
};

}  // namespace fenceline::structure
