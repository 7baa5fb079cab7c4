#include "datum/op.h"

#include <algorithm>
#include <bit>

#include "test/program.h"

namespace fenceline::model {

Op op_named(const std::string& name) {
  static const Strings names =
      words("+ - * & | ^ << >> >>u / % /u *h *hu clz ones == != < <= > >= <u");
  return static_cast<Op>(std::find(names.begin(), names.end(), name) - names.begin());
}

std::optional<int64_t> apply(Op op, int64_t left, int64_t right) {
  const auto a = static_cast<uint64_t>(left);
  const auto b = static_cast<uint64_t>(right);
  switch (op) {
    case Op::kAdd:
      return a + b;
    case Op::kSub:
      return a - b;
    case Op::kMul:
      return a * b;
    case Op::kAnd:
      return a & b;
    case Op::kOr:
      return a | b;
    case Op::kXor:
      return a ^ b;
    case Op::kShl:
      return a << (b & 63U);
    case Op::kSar:
      return left >> (b & 63U);
    case Op::kShr:
      return a >> (b & 63U);
    case Op::kUnsignedDiv:
      return b == 0 ? std::nullopt : std::optional<int64_t>(a / b);
    case Op::kHighMul:
      return static_cast<int64_t>(__int128_t{left} * right >> 64U);
    case Op::kUnsignedHighMul:
      return static_cast<int64_t>(__uint128_t{a} * b >> 64U);
    case Op::kOnes:
      return std::popcount(a);
    case Op::kClz:
      return std::countl_zero(a);
    case Op::kEq:
      return a == b;
    case Op::kNe:
      return a != b;
    case Op::kLt:
      return left < right;
    case Op::kLe:
      return left <= right;
    case Op::kGt:
      return left > right;
    case Op::kGe:
      return left >= right;
    case Op::kBelow:
      return a < b;
    default:
      return compute(op == Op::kDiv ? "/" : "%", left, right);
  }
}

}  // namespace fenceline::model
