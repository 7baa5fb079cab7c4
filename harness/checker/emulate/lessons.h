// Hopeful assumptions about loops. Each is checked as the threads run, and one that fails makes the
// search start again without it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

namespace fenceline::emulate {

class Lessons {
 public:
  // A register, or bytes of a thread's own memory.
  struct Place {
    enum class Kind { kRegister, kStack, kMemory };

    Kind kind;
    int64_t at;  // on the stack, from its pointer
    int bytes;

    auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
  };
  // That what a place holds at the head of a loop is never used.
  struct Assumption {
    uint16_t number;
    bool is_in_force = false;  // in this pass
  };
  enum class Liveness { kUnknown, kDead, kLive };

  [[nodiscard]] Liveness liveness(int64_t head, const Place& place) const {
    const auto all = assumptions_.find(head);
    if (all == assumptions_.end() || !all->second.contains(place)) return Liveness::kUnknown;
    return is_refuted_[all->second.at(place).number] ? Liveness::kLive : Liveness::kDead;
  }
  [[nodiscard]] bool can_assume(size_t more) const {
    return is_refuted_.size() + more <= UINT16_MAX;
  }
  void assume_dead(int64_t head, const Place& place) {
    assumptions_[head].try_emplace(place, Assumption{static_cast<uint16_t>(is_refuted_.size())});
    is_refuted_.push_back(false);
    heads_.push_back(head);
    has_news_ = true;
  }
  [[nodiscard]] const std::map<Place, Assumption>* assumptions_at(int64_t head) const {
    const auto all = assumptions_.find(head);
    return all == assumptions_.end() ? nullptr : &all->second;
  }
  [[nodiscard]] bool is_head_of(uint16_t number, int64_t address) const {
    return heads_[number] == address;
  }
  [[nodiscard]] bool is_refuted(uint16_t number) const { return is_refuted_[number]; }
  void refute(uint16_t number) { has_news_ = is_refuted_[number] = true; }

  // Other threads can tell whether a round has written the cell at that address.
  [[nodiscard]] bool is_observed(int64_t address) const { return observed_.contains(address); }
  void note_observed(int64_t address) { has_news_ = observed_.insert(address).second || has_news_; }

  // Until something is freed, comparisons of pointers need no record.
  [[nodiscard]] bool has_frees() const { return has_frees_; }
  void note_free() {
    has_news_ = has_news_ || !has_frees_;
    has_frees_ = true;
  }

  [[nodiscard]] bool has_news() const { return has_news_; }
  void start_pass() {
    has_news_ = false;
    for (auto& [head, all] : assumptions_) {
      for (auto& [place, each] : all) each.is_in_force = !is_refuted_[each.number];
    }
  }

 private:
  std::map<int64_t, std::map<Place, Assumption>> assumptions_;
  std::vector<bool> is_refuted_{false};  // by number, from 1
  std::vector<int64_t> heads_{0};
  std::set<int64_t> observed_;
  bool has_frees_ = false;
  bool has_news_ = false;
};

}  // namespace fenceline::emulate
