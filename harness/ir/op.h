// The operators of expressions and of steps, on 64 bits.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fenceline {

enum class Op {
  kAdd,
  kSub,
  kMul,
  kAnd,
  kOr,
  kXor,
  kShl,
  kSar,  // keeps the sign
  kDiv,
  kRem,
  // Only in expressions:
  kLogicalAnd,
  kLogicalOr,
  kComma,
  // Only from machine code:
  kShr,
  kUnsignedDiv,
  kHighMul,  // the upper half of the product
  kUnsignedHighMul,
  kClz,  // these two count bits of their first operand
  kOnes,
  // The comparisons:
  kEq,
  kNe,
  kLt,
  kLe,
  kGt,
  kGe,
  kBelow,  // unsigned
};

// As C spells them.
std::string_view name_of(Op op);
Op op_named(std::string_view name);

constexpr bool is_comparison(Op op) { return op >= Op::kEq; }
constexpr bool is_logical(Op op) { return op == Op::kLogicalAnd || op == Op::kLogicalOr; }
constexpr bool is_division(Op op) {
  return op == Op::kDiv || op == Op::kRem || op == Op::kUnsignedDiv;
}
// Code finds out with these whether two values are the same.
constexpr bool tests_equality(Op op) {
  return op == Op::kEq || op == Op::kNe || op == Op::kSub || op == Op::kXor;
}
// The signed comparison that holds when this one does not.
Op opposite_of(Op comparison);

// Sums wrap, and shifts count modulo 64. Nothing for a division that has no result.
std::optional<int64_t> apply(Op op, int64_t left, int64_t right);

}  // namespace fenceline
