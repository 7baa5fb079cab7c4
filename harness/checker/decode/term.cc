#include "checker/decode/term.h"

#include "checker/decode/decoder.h"

namespace fenceline::model {

Term Term::with(Op op, const Term& other) const {
  if (operand.is_number() && other.operand.is_number()) {
    const auto value = apply(op, operand.constant.number, other.operand.constant.number);
    if (value) return *value;
  }
  const bool ignores_zero = op == Op::kAdd || op == Op::kOr || op == Op::kShl || op == Op::kShr;
  if (ignores_zero && other.operand == Operand{}) return *this;
  if (op == Op::kAdd && operand == Operand{}) return other;
  Decoder* decoder = out != nullptr ? out : other.out;
  if (decoder == nullptr)
    throw Unknown{Unknown::Reason::kInstruction, {}, "a division of constants by zero"};
  return decoder->produce({op, {operand, other.operand}});
}

Term Term::as(Type type) const {
  if (operand.is_number()) return type.wrap(operand.constant.number);
  if (type.bytes == 8) return *this;
  return out->produce({step::Narrow{type}, {operand}});
}

Term Term::select(const Term& yes, const Term& no) const {
  if (operand.is_number()) return operand.constant.number != 0 ? yes : no;
  return out->produce({step::Select{}, {operand, yes.operand, no.operand}});
}

int64_t low_bits(int64_t count) {
  return count >= 64 ? -1 : static_cast<int64_t>((uint64_t{1} << (count & 63)) - 1);
}

Term quotient_of(const Term& a, const Term& b, Type type) {
  const Term is_odd = b.is(0) | (type.is_signed ? b.is(-1) : 0);
  const Term usual =
      a.with(type.is_signed ? Op::kDiv : Op::kUnsignedDiv, b * (is_odd ^ 1) + is_odd);
  return usual * (b * is_odd + (is_odd ^ 1));
}

Term rotated_right(const Term& value, const Term& count, int bytes) {
  const Term bits = value.zero_extended(bytes);
  const int last = 8 * bytes - 1;
  return (bits >> (count & last) | bits << ((0 - count) & last)).zero_extended(bytes);
}

Term reversed(Term value, int unit, int container) {
  for (int bits = unit; bits < container; bits *= 2) {
    const auto halves = static_cast<int64_t>(~uint64_t{0} / ((uint64_t{1} << bits) + 1));
    value = (value & halves) << bits | (value >> bits & halves);
  }
  return value;
}

Term Vector::lane(int index, int bytes) const {
  return (words.at(index * bytes / 8) >> (index * bytes % 8 * 8)).zero_extended(bytes);
}

void Vector::set_lane(int index, int bytes, const Term& value) {
  Term& word = words.at(index * bytes / 8);
  const int shift = index * bytes % 8 * 8;
  Term kept = 0;
  // A mask of the low bits would look like rounding an address, if the word holds one.
  if (bytes < 8)
    kept = shift == 0 ? word >> 8L * bytes << 8L * bytes
                      : word & ~(Term(Type{bytes, false}.wrap(-1)) << shift);
  word = value.zero_extended(bytes) << shift | kept;
}

}  // namespace fenceline::model
