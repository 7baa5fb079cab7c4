#include "ir/op.h"

#include <algorithm>
#include <array>
#include <bit>

namespace fenceline {
namespace {

constexpr std::array<std::string_view, 26> kOpNames = {
    "+",   "-",  "*",  "&",   "|",   "^",    "<<", ">>", "/", "%",  "&&", "||", ",",
    ">>u", "/u", "*h", "*hu", "clz", "ones", "==", "!=", "<", "<=", ">",  ">=", "<u"};

}  // namespace

std::string_view name_of(Op op) { return kOpNames.at(static_cast<size_t>(op)); }

Op op_named(std::string_view name) {
  return static_cast<Op>(std::ranges::find(kOpNames, name) - kOpNames.begin());
}

Op opposite_of(Op comparison) {
  constexpr std::array kOpposites = {Op::kNe, Op::kEq, Op::kGe, Op::kGt, Op::kLe, Op::kLt};
  return kOpposites.at(static_cast<size_t>(comparison) - static_cast<size_t>(Op::kEq));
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
    case Op::kLogicalAnd:
      return a != 0 && b != 0;
    case Op::kLogicalOr:
      return a != 0 || b != 0;
    case Op::kComma:
      return right;
    default:
      if (right == 0 || (right == -1 && left == INT64_MIN)) return std::nullopt;
      return op == Op::kDiv ? left / right : left % right;
  }
}

}  // namespace fenceline
