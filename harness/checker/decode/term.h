// A value within one instruction. Computing with terms adds the steps that do so.
#pragma once

#include <vector>

#include "ir/steps.h"

namespace fenceline::model {

class Decoder;

struct Term {
  Term(int64_t number = 0) : operand{.constant = {number}} {}  // NOLINT: so that x + 1 reads well
  Term(Decoder* decoder, Operand held) : out(decoder), operand(std::move(held)) {}

  [[nodiscard]] Term with(Op op, const Term& other = {}) const;
  [[nodiscard]] Term as(Type type) const;
  [[nodiscard]] Term zero_extended(int bytes) const { return as({bytes, false}); }
  [[nodiscard]] Term sign_extended(int bytes) const { return as({bytes, true}); }
  // The result depends on this term only as a choice.
  [[nodiscard]] Term select(const Term& yes, const Term& no) const;
  [[nodiscard]] Term is(const Term& other) const { return with(Op::kEq, other); }
  [[nodiscard]] Term is_negative() const { return with(Op::kLt, 0); }

  Decoder* out = nullptr;  // a number needs none
  Operand operand;
};

inline Term operator+(const Term& a, const Term& b) { return a.with(Op::kAdd, b); }
inline Term operator-(const Term& a, const Term& b) { return a.with(Op::kSub, b); }
inline Term operator*(const Term& a, const Term& b) { return a.with(Op::kMul, b); }
inline Term operator&(const Term& a, const Term& b) { return a.with(Op::kAnd, b); }
inline Term operator|(const Term& a, const Term& b) { return a.with(Op::kOr, b); }
inline Term operator^(const Term& a, const Term& b) { return a.with(Op::kXor, b); }
inline Term operator<<(const Term& a, const Term& b) { return a.with(Op::kShl, b); }
inline Term operator>>(const Term& a, const Term& b) { return a.with(Op::kShr, b); }
inline Term operator~(const Term& a) { return a ^ -1; }

// That many ones, from 0 to 64.
int64_t low_bits(int64_t count);
// Of two values of the type. It never traps: dividing by 0 gives 0, and the one that overflows
// wraps.
Term quotient_of(const Term& a, const Term& b, Type type);
Term rotated_right(const Term& value, const Term& count, int bytes);
// The groups of `unit` bits in the opposite order, within each group of `container` bits.
Term reversed(Term value, int unit, int container);

// A vector register, as 64-bit words.
struct Vector {
  std::vector<Term> words;

  [[nodiscard]] Term lane(int index, int bytes) const;
  void set_lane(int index, int bytes, const Term& value);
};

}  // namespace fenceline::model
