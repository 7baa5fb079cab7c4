// The flags that x86 and Arm share: zero, negative, carry and overflow.
#pragma once

#include "checker/decode/decoder.h"

namespace fenceline::model {

// Each is 1 or 0. `less` is whether negative and overflow differ, which a comparison gives at once.
struct Flags {
  Term zero, negative, less, carry;

  static Flags held_by(Decoder& out);
  // As after a - b, with a borrow as the carry.
  static Flags of_comparison(const Term& a, const Term& b, int bytes);
  // `sum` is a + b, or one more.
  static Flags of_sum(const Term& a, const Term& b, const Term& sum, int bytes);
  // With no carry and no overflow.
  static Flags of_result(const Term& result, int bytes);

  [[nodiscard]] Flags with_carry_inverted() const { return {zero, negative, less, carry ^ 1}; }
  [[nodiscard]] Term overflow() const { return negative ^ less; }
  // The old flags stay unless the condition holds.
  void keep(Decoder& out, const Term& condition = 1) const;
};

}  // namespace fenceline::model
