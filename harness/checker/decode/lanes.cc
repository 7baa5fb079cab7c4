#include "checker/decode/lanes.h"

namespace fenceline::model {

Vector from_lanes(int bytes, int size, const std::function<Term(int)>& lane) {
  Vector vector{std::vector<Term>((bytes + 7) / 8)};
  for (int at = 0; at < bytes; at += size)
    vector.words[at / 8] =
        lane(at / size).zero_extended(size) << (at % 8 * 8L) | vector.words[at / 8];
  return vector;
}

Term byte_at(const Vector& vector, const Term& number) {
  Term word = vector.words[0];
  for (int64_t i = 1; i < std::ssize(vector.words); ++i)
    word = (number >> 3).is(i).select(vector.words[i], word);
  return (word >> ((number & 7) << 3)).zero_extended(1);
}

Term on_lanes(Decoder& out, const std::string& name, const Term& a, const Term& b, int size) {
  static const std::map<std::string, Op> plain = {{"add", Op::kAdd}, {"sub", Op::kSub},
                                                  {"mul", Op::kMul}, {"and", Op::kAnd},
                                                  {"or", Op::kOr},   {"xor", Op::kXor}};
  static const std::map<std::string, Op> inverted = {
      {"nor", Op::kOr}, {"nand", Op::kAnd}, {"xnor", Op::kXor}};
  static const std::map<std::string, Real> reals = {
      {"fadd", Real::kAdd}, {"fsub", Real::kSub}, {"fmul", Real::kMul}, {"fdiv", Real::kDiv}};
  if (plain.contains(name)) return a.with(plain.at(name), b);
  if (inverted.contains(name)) return ~a.with(inverted.at(name), b);
  if (reals.contains(name)) return out.real(reals.at(name), size, a, b);
  if (name == "andn") return a & ~b;
  if (name == "orn") return a | ~b;
  if (name == "shl") return a << (b & (8 * size - 1));
  if (name == "shr") return a >> (b & (8 * size - 1));
  if (name == "sar") return a.sign_extended(size).with(Op::kSar, b & (8 * size - 1));
  if (name == "eq") return 0 - a.is(b);
  if (name == "feq") return 0 - out.real(Real::kEqual, size, a, b);
  if (name == "fgt") return 0 - out.real(Real::kLess, size, b, a);
  if (name == "fge")
    return 0 - (out.real(Real::kLess, size, b, a) | out.real(Real::kEqual, size, a, b));
  const auto is_less = [&](const Term& x, const Term& y) {
    return name[0] == 'u' || name[0] == 'a'
               ? x.with(Op::kBelow, y)
               : x.sign_extended(size).with(Op::kLt, y.sign_extended(size));
  };
  if (name == "gt" || name == "above") return 0 - is_less(b, a);
  if (name == "ge" || name == "above_or_equal") return is_less(a, b) - 1;
  if (name.ends_with("min")) return is_less(a, b).select(a, b);
  if (!name.ends_with("max")) out.give_up();
  return is_less(a, b).select(b, a);
}

Term least_or_most(Decoder& out, const Term& a, const Term& b, int bytes, bool is_most) {
  const Term takes_b = out.real(Real::kLess, bytes, is_most ? a : b, is_most ? b : a) |
                       out.real(Real::kUnordered, bytes, a, a);
  // Of two zeros, the negative one is the less.
  return out.real(Real::kEqual, bytes, a, b).select(is_most ? a & b : a | b, takes_b.select(b, a));
}

Term trailing_zeros(const Term& value, int bytes) {
  return (~value & (value - 1)).zero_extended(bytes).with(Op::kOnes);
}

}  // namespace fenceline::model
