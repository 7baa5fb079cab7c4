#include "checker/values/layout.h"

#include <algorithm>
#include <bit>

#include "checker/values/regions.h"

namespace fenceline::model {
namespace {

// Enough to round a block of the heap to a page.
constexpr int kMostDecidedBits = 8;

bool is_decidable(const Datum& datum) {
  return datum.doubt.reason == Ignorance::kAddress && datum.doubt.symbol != 0 &&
         datum.doubt.form != Doubt::Form::kSum &&
         std::popcount(datum.doubt.bits) <= kMostDecidedBits;
}

bool is_rounding_mask(const Datum& mask) {
  return mask.is_known() && std::has_single_bit(-static_cast<uint64_t>(mask.value));
}

}  // namespace

Layout::Result Layout::resolve(const Datum& datum) const {
  if (!is_decidable(datum)) return {datum};
  const int shift = datum.doubt.shift;
  Datum open = datum;
  for (const Decision& decision : decisions_) {
    if (decision.symbol != datum.doubt.symbol) continue;
    open.value ^= static_cast<int64_t>(std::rotl(decision.flips, shift) & open.doubt.bits);
    open.doubt.bits &= ~std::rotl(decision.bits, shift);
  }
  return open.is_known() ? Result{Datum{open.value}} : Result{{}, open};
}

Layout::Result Layout::apply(Op op, const Datum& left, const Datum& right) const {
  const std::optional<Datum> plain = model::apply(op, left, right);
  if (!plain || plain->doubt.reason != Ignorance::kAddress || plain->is_pointer()) return {plain};
  if (op == Op::kAnd && left.is_pointer() && is_rounding_mask(right)) {
    // A compiler aligns a stack frame in this way, and makes no use of how much that skips.
    if (kStacks.holds(left.value))
      return {model::apply(Op::kSub, left, {left.value & ~right.value})};
    const Result excess = resolve(*model::apply(Op::kAnd, left, {~right.value}));
    if (excess.question) return excess;
    return {excess.datum->is_known() ? model::apply(Op::kSub, left, *excess.datum) : plain};
  }
  if (op == Op::kAnd && right.is_pointer() && left.is_known()) return apply(op, right, left);
  const uint64_t symbol = plain->doubt.symbol;
  if (symbol == left.doubt.symbol || symbol == right.doubt.symbol) return {plain};
  const Result one = resolve(left);
  if (one.question) return one;
  const Result other = resolve(right);
  return other.question ? other : Result{model::apply(op, *one.datum, *other.datum)};
}

void Layout::decide(const Datum& question, uint64_t flips) {
  const int shift = question.doubt.shift;
  decisions_.push_back(
      {question.doubt.symbol, std::rotr(question.doubt.bits, shift), std::rotr(flips, shift)});
}

bool Layout::is_real() const {
  return std::ranges::all_of(decisions_, [](const Decision& each) { return each.flips == 0; });
}

}  // namespace fenceline::model
