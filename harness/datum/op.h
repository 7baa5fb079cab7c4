// The arithmetic of the checker's steps, on 64 bits.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace fenceline::model {

// The comparisons are last.
enum class Op {
  kAdd,
  kSub,
  kMul,
  kAnd,
  kOr,
  kXor,
  kShl,
  kSar,
  kShr,
  kDiv,
  kRem,
  kUnsignedDiv,
  kHighMul,
  kUnsignedHighMul,
  kClz,
  kOnes,
  kEq,
  kNe,
  kLt,
  kLe,
  kGt,
  kGe,
  kBelow
};

// C's operators; >>u, /u and <u for unsigned; *h and *hu for a product's upper half; and clz and
// ones, which count bits of their first operand.
Op op_named(const std::string& name);
constexpr bool is_division(Op op) {
  return op == Op::kDiv || op == Op::kRem || op == Op::kUnsignedDiv;
}
// Code finds out with these whether two values are the same.
constexpr bool tests_equality(Op op) {
  return op == Op::kEq || op == Op::kNe || op == Op::kSub || op == Op::kXor;
}
// Nothing for a division that has no result.
std::optional<int64_t> apply(Op op, int64_t left, int64_t right);

}  // namespace fenceline::model
