#include "checker/structure/specification.h"

#include <algorithm>

#include "codegen/compile/repertoire_source.h"

namespace fenceline::structure {

Specification::Key Specification::key_of(const History& history, bool is_in_turn,
                                         const auto& visit) const {
  Key key;
  std::vector<int64_t> values;
  for (size_t i = 0; i < calls_.size(); ++i) {
    const Structure::Operation& operation = structure_->operations[calls_[i].operation];
    const int64_t* const results = history.data() + i * width_ + 1;
    const bool is_excused = operation.is_excused(results);
    if (i >= racing_ && is_excused) break;
    if (i >= racing_ && operation.may_fail) visit(key);
    if (is_excused || (is_in_turn && i < racing_ && history[i * width_] == 0)) {
      key.push_back(kExcusedCall);
      continue;
    }
    for (size_t k = 0; k < operation.registers.size(); ++k) {
      key.push_back(results[k]);
      if (!is_anonymous_[calls_[i].operation][k] || results[k] < 1 || results[k] > last_value_)
        continue;
      const auto place = std::ranges::find(values, results[k]) - values.begin();
      if (place == std::ssize(values)) values.push_back(results[k]);
      key.back() = kFirstAnonymous + place;
    }
  }
  return key;
}

Specification::Specification(std::shared_ptr<const Structure> structure,
                             std::vector<std::vector<bool>> is_anonymous, Scenario scenario,
                             const std::vector<History>& in_turn)
    : structure_(std::move(structure)),
      is_anonymous_(std::move(is_anonymous)),
      scenario_(std::move(scenario)) {
  for (const Invocations* calls : {&scenario_.before, &calls_}) {
    for (const Invocation& call : *calls) last_value_ = std::max(last_value_, call.value);
  }
  for (const History& history : in_turn) {
    Places places;
    for (size_t i = 0; i < racing_; ++i) {
      const bool is_excused =
          structure_->operations[calls_[i].operation].is_excused(history.data() + i * width_ + 1);
      places.push_back(is_excused ? 0 : static_cast<int>(history[i * width_]));
    }
    const auto add = [&](const Key& key) { orders_[key].push_back(places); };
    add(key_of(history, true, add));
  }
}

Specification::Verdict Specification::judge(const History& at_once) const {
  const auto found = orders_.find(key_of(at_once, false, [](const Key&) {}));
  if (found == orders_.end()) return Verdict::kUnexplained;
  const auto respects_marks = [&](const Places& places) {
    for (size_t later = 0; later < racing_; ++later) {
      const auto bits = static_cast<uint64_t>(at_once[later * width_]);
      for (size_t earlier = 0; earlier < racing_ && places[later] != 0; ++earlier) {
        if ((bits >> earlier & 1U) != 0 && places[earlier] > places[later]) return false;
      }
    }
    return true;
  };
  return std::ranges::any_of(found->second, respects_marks) ? Verdict::kExplained
                                                            : Verdict::kBreaksHappensBefore;
}

std::vector<Specification::Key> Specification::keys() const {
  std::vector<Key> all;
  for (const auto& [key, orders] : orders_) all.push_back(key);
  return all;
}

}  // namespace fenceline::structure
