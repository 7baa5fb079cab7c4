// What the architectures' vector and floating-point instructions have in common.
#pragma once

#include "checker/decode/decoder.h"

namespace fenceline::model {

using Real = step::Float::Kind;

// Of that many bytes, from lanes of `size`.
Vector from_lanes(int bytes, int size, const std::function<Term(int)>& lane);

// The byte whose number is computed as the code runs. The number must be within the vector.
Term byte_at(const Vector& vector, const Term& number);

// A lane's result, by one of these names. Comparisons give all ones or 0, and shifts count modulo
// the lane's bits.
//
//     add sub mul and or xor andn orn nor nand xnor shl shr sar
//     eq gt ge above above_or_equal min max umin umax
//     fadd fsub fmul fdiv feq fgt fge
Term on_lanes(Decoder& out, const std::string& name, const Term& a, const Term& b, int size);

inline Term sign_bit(int bytes) { return Term(1) << (8L * bytes - 1); }
inline Term magnitude(const Term& real, int bytes) { return real & low_bits(8L * bytes - 1); }
// IEEE 754's minNum or maxNum: a number wins over a NaN.
Term least_or_most(Decoder& out, const Term& a, const Term& b, int bytes, bool is_most);
Term trailing_zeros(const Term& value, int bytes);

}  // namespace fenceline::model
