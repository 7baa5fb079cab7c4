// What one execution has assumed about where objects lie.
//
// Code may branch on a few bits of an address, as a hash table or a striped lock does. The search
// then tries each value of those bits. The made-up addresses are one real possibility, and give one
// of the values; the others may or may not be possible together. So a verdict is exact if the
// others lead to nothing new.
#pragma once

#include <vector>

#include "checker/values/datum.h"

namespace fenceline::model {

class Layout {
 public:
  // What evaluating has given: a value, a question to decide first, or else a failed division.
  struct Result {
    std::optional<Datum> datum{};
    std::optional<Datum> question{};
  };

  // As model::apply(), but decides bits that would otherwise be lost track of.
  [[nodiscard]] Result apply(Op op, const Datum& left, const Datum& right) const;
  // A known value if one can be decided, and otherwise the datum as it is.
  [[nodiscard]] Result resolve(const Datum& datum) const;

  // Takes the question's unknown bits to differ from the made-up ones at the bits of `flips`.
  void decide(const Datum& question, uint64_t flips);
  [[nodiscard]] size_t decisions() const { return decisions_.size(); }
  void undo_to(size_t decisions) { decisions_.resize(decisions); }
  // Whether every decision agrees with the made-up addresses.
  [[nodiscard]] bool is_real() const;

  auto operator<=>(const Layout&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here

 private:
  struct Decision {
    uint64_t symbol = 0;
    uint64_t bits = 0;  // of the symbol, before any rotation
    uint64_t flips = 0;

    auto operator<=>(const Decision&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
  };

  std::vector<Decision> decisions_;
};

// Calls `visit` with each `flips` that could answer the question, the made-up answer first.
template <typename Visit>
void for_each_answer(const Datum& question, const Visit& visit) {
  const uint64_t bits = question.doubt.bits;
  uint64_t flips = 0;
  do {
    visit(flips);
    flips = (flips - bits) & bits;
  } while (flips != 0);
}

}  // namespace fenceline::model
