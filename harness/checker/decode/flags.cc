#include "checker/decode/flags.h"

namespace fenceline::model {

Flags Flags::held_by(Decoder& out) {
  return {out.flag("zero"), out.flag("negative"), out.flag("less"), out.flag("carry")};
}

Flags Flags::of_comparison(const Term& a, const Term& b, int bytes) {
  // Sign extension keeps the unsigned order too.
  const Term left = a.sign_extended(bytes);
  const Term right = b.sign_extended(bytes);
  return {left.is(right), (left - right).sign_extended(bytes).is_negative(),
          left.with(Op::kLt, right), left.with(Op::kBelow, right)};
}

Flags Flags::of_sum(const Term& a, const Term& b, const Term& sum, int bytes) {
  const auto top = [&](const Term& value) { return value.sign_extended(bytes).is_negative(); };
  const Term negative = top(sum);
  return {sum.zero_extended(bytes).is(0), negative, negative ^ top((a ^ sum) & (b ^ sum)),
          top((a & b) | ((a | b) & ~sum))};
}

// The carry is 0, but depends on the result as the other flags do.
Flags Flags::of_result(const Term& result, int bytes) {
  const Term value = result.sign_extended(bytes);
  const Term negative = value.is_negative();
  return {value.is(0), negative, negative, value.with(Op::kNe, value)};
}

void Flags::keep(Decoder& out, const Term& condition) const {
  const Flags held = held_by(out);
  for (const auto flag : {&Flags::zero, &Flags::negative, &Flags::less, &Flags::carry})
    out.assign(held.*flag, condition.select(this->*flag, held.*flag));
  // Only x86 has it, and it is followed only from a comparison of floats.
  out.assign(out.flag("parity"), out.undefined());
}

}  // namespace fenceline::model
