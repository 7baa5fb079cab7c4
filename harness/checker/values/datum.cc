#include "checker/values/datum.h"

#include <algorithm>
#include <bit>
#include <initializer_list>

#include "checker/values/regions.h"

namespace fenceline::model {
namespace {

using Form = Doubt::Form;

constexpr uint64_t kAllBits = ~uint64_t{0};
constexpr uint64_t kSignBit = uint64_t{1} << 63U;
constexpr uint64_t kSymbolBits = (uint64_t{1} << 47U) - 1;

uint64_t symbol_of(std::initializer_list<uint64_t> parts) {
  uint64_t hash = 0;
  for (const uint64_t part : parts) {
    hash = (hash ^ part) * 0x9E37'79B9'7F4A'7C15 + 1;
    hash ^= hash >> 29U;
  }
  return (hash & kSymbolBits) | 1U;
}

uint64_t bits_of(const Datum& a) { return static_cast<uint64_t>(a.value); }
uint64_t known_ones(const Datum& a) { return bits_of(a) & ~a.doubt.bits; }
uint64_t possible_ones(const Datum& a) { return bits_of(a) | a.doubt.bits; }
bool is_anonymous(const Datum& a) {
  return !a.is_known() && (a.doubt.symbol == 0 || a.doubt.form == Form::kLowByte);
}

uint64_t identity_of(const Datum& a) {
  return symbol_of({bits_of(a), a.doubt.bits, a.doubt.symbol, a.doubt.shift});
}

uint64_t address_mask(const Doubt& doubt) { return kAllBits >> (doubt.is_wide ? 16U : 17U); }
uint64_t free_bits(const Doubt& doubt) { return address_mask(doubt) & kAllBits << doubt.alignment; }

// It has all the unknown bits of an address, though they may be shifted and have tags beside them.
bool is_whole_address(const Datum& a) {
  const Doubt& doubt = a.doubt;
  return doubt.form == Form::kAddress && std::rotr(doubt.bits, doubt.shift) == free_bits(doubt) &&
         std::rotr(bits_of(a) & doubt.bits, doubt.shift) == doubt.symbol;
}

bool is_tagged_pointer(const Datum& a) { return a.doubt.shift == 0 && is_whole_address(a); }

bool are_in_one_object(const Datum& a, const Datum& b) {
  return is_tagged_pointer(a) && is_tagged_pointer(b) &&
         region_of(*a.anchor()) == region_of(*b.anchor());
}

bool share_symbol(const Datum& a, const Datum& b) {
  return !is_anonymous(a) && a.doubt.symbol != 0 && a.doubt.symbol == b.doubt.symbol &&
         a.doubt.shift == b.doubt.shift && a.doubt.form == b.doubt.form &&
         a.doubt.form != Form::kSum;
}

// Wherever the objects lie, the two differ by as much as they do at the made-up addresses.
bool keep_their_distance(const Datum& a, const Datum& b) {
  const auto base = [](const Datum& each) -> uint64_t {
    return each.doubt.form == Form::kSum ? each.doubt.symbol : identity_of(each);
  };
  if (a.is_known() || b.is_known() || is_anonymous(a) || is_anonymous(b)) return false;
  return are_in_one_object(a, b) || base(a) == base(b) ||
         (share_symbol(a, b) && a.doubt.bits == b.doubt.bits &&
          ((a.value ^ b.value) & a.doubt.bits) == 0);
}

// A result of which nothing is known but which bits are unknown.
Datum opaque(Op op, const Datum& a, const Datum& b, int64_t value, uint64_t bits) {
  if (bits == 0) return {value};
  Datum result = Datum::unknown(std::max(a.doubt.reason, b.doubt.reason));
  result.value = value;
  result.doubt.bits = bits;
  if (!is_anonymous(a) && !is_anonymous(b))
    result.doubt.symbol = symbol_of({static_cast<uint64_t>(op), identity_of(a), identity_of(b)});
  return result;
}

// A result whose unknown `bits` are some of those of `from`, rotated left.
Datum slice(const Datum& from, int64_t value, uint64_t bits, int rotation = 0) {
  if (bits == 0) return {value};
  Datum result{value, from.doubt};
  if (from.doubt.form == Form::kSum) {
    result.doubt.symbol = identity_of(from);
    result.doubt.form = Form::kBits;
  } else if (from.doubt.form == Form::kLowByte) {
    result.doubt = Datum::unknown(Ignorance::kUndefined).doubt;
    if (std::rotr(bits, rotation) <= 0xFF) {
      result.doubt.symbol = from.doubt.symbol;
      result.doubt.reason = static_cast<Ignorance>(from.doubt.alignment);
    }
  }
  result.doubt.bits = bits;
  result.doubt.shift = (from.doubt.shift + rotation) & 63U;
  result.doubt.is_nonzero = from.doubt.is_nonzero && value == from.value && bits == from.doubt.bits;
  return result;
}

Datum bitwise(Op op, const Datum& a, const Datum& b, int64_t value) {
  const auto lets_through = [&](const Datum& other) {
    if (op == Op::kXor) return kAllBits;
    return op == Op::kAnd ? possible_ones(other) : ~known_ones(other);
  };
  const uint64_t from_a = a.doubt.bits & lets_through(b);
  const uint64_t from_b = b.doubt.bits & lets_through(a);
  if (from_b == 0) return slice(a, value, from_a);
  if (from_a == 0) return slice(b, value, from_b);
  if (op == Op::kXor && keep_their_distance(a, b) && value == 0) return {};
  if (share_symbol(a, b)) {
    const uint64_t cancelled = from_a & from_b & (op == Op::kXor ? kAllBits : a.value ^ b.value);
    return slice(a, value, (from_a | from_b) & ~cancelled);
  }
  Datum result = opaque(op, a, b, value, from_a | from_b);
  // A later mask may keep either part, and must not be taken to use the other.
  if (a.doubt.reason != b.doubt.reason && (from_a & from_b) == 0)
    result.doubt.reason = Ignorance::kUndefined;
  const Datum& low = from_a < from_b ? a : b;
  if (std::min(from_a, from_b) == 1 && (std::max(from_a, from_b) & 0xFFU) == 0 &&
      low.doubt.form == Form::kBits && low.doubt.shift == 0) {
    result.doubt.form = Form::kLowByte;
    result.doubt.symbol = low.doubt.symbol;
    result.doubt.alignment = static_cast<uint64_t>(low.doubt.reason);
    result.doubt.reason = Ignorance::kUndefined;
  }
  return result;
}

// The bits that unknown bits or their carries can reach, as for the "tristate numbers" of
// Vishwanathan and others, CGO 2022.
uint64_t unknown_in_sum(const Datum& a, const Datum& b, bool subtracts) {
  const uint64_t plain = subtracts ? known_ones(a) - known_ones(b) : known_ones(a) + known_ones(b);
  const uint64_t most = plain + a.doubt.bits + (subtracts ? 0 : b.doubt.bits);
  const uint64_t least = plain - (subtracts ? b.doubt.bits : 0);
  return (most ^ least) | a.doubt.bits | b.doubt.bits;
}

Datum plus_constant(const Datum& a, int64_t constant) {
  if (constant == 0) return a;
  const auto value = static_cast<int64_t>(bits_of(a) + constant);
  const auto address = static_cast<int64_t>(value & address_mask(a.doubt));
  if (is_tagged_pointer(a) && region_of(address) == region_of(*a.anchor())) {
    Datum moved{value, a.doubt};
    moved.doubt.symbol = address & free_bits(a.doubt);
    return moved;
  }
  const uint64_t bits = a.doubt.bits;
  const bool is_all_below = static_cast<uint64_t>(a.value ^ value) < (bits & -bits);
  const bool is_all_above =
      std::countr_zero(static_cast<uint64_t>(constant)) >= 64 - std::countl_zero(bits);
  if (a.doubt.form != Form::kSum && (is_all_below || is_all_above)) return slice(a, value, bits);
  Datum sum = opaque(Op::kAdd, a, {constant}, value, unknown_in_sum(a, {constant}, false));
  if (sum.doubt.symbol == 0) return sum;
  sum.doubt.symbol = a.doubt.form == Form::kSum ? a.doubt.symbol : identity_of(a);
  sum.doubt.form = Form::kSum;
  return sum;
}

Datum sum(const Datum& a, const Datum& b, int64_t value) {
  if (b.is_known()) return plus_constant(a, b.value);
  if (a.is_known()) return plus_constant(b, a.value);
  if ((possible_ones(a) & possible_ones(b)) == 0) return bitwise(Op::kOr, a, b, value);
  return opaque(Op::kAdd, a, b, value, unknown_in_sum(a, b, false));
}

Datum difference(const Datum& a, const Datum& b, int64_t value) {
  if (b.is_known()) return plus_constant(a, static_cast<int64_t>(-bits_of(b)));
  if (keep_their_distance(a, b)) return {value};
  return opaque(Op::kSub, a, b, value, unknown_in_sum(a, b, true));
}

Datum shifted(Op op, const Datum& a, const Datum& b, int64_t value) {
  if (!b.is_known()) return a == Datum{} ? a : opaque(op, a, b, value, kAllBits);
  const int count = static_cast<int>(b.value & 63);
  if (count == 0) return a;
  const auto bits = static_cast<uint64_t>(*apply(op, static_cast<int64_t>(a.doubt.bits), count));
  if (op == Op::kSar && (a.doubt.bits & kSignBit) != 0) return opaque(op, a, b, value, bits);
  return slice(a, value, bits, op == Op::kShl ? count : -count);
}

Datum product(const Datum& a, const Datum& b, int64_t value) {
  if (a.is_known() && !b.is_known()) return product(b, a, value);
  if (b == Datum{}) return b;
  if (b.is_known() && std::has_single_bit(bits_of(b)))
    return shifted(Op::kShl, a, {std::countr_zero(bits_of(b))}, value);
  const int zeros = std::countr_zero(possible_ones(a)) + std::countr_zero(possible_ones(b));
  return opaque(Op::kMul, a, b, value, zeros < 64 ? kAllBits << zeros : 0);
}

Datum divided(Op op, const Datum& a, const Datum& b, int64_t value) {
  const bool is_unsigned = op == Op::kUnsignedDiv || (possible_ones(a) & kSignBit) == 0;
  if (!is_unsigned || !b.is_known() || b.value < 0 || !std::has_single_bit(bits_of(b)))
    return opaque(op, a, b, value, kAllBits);
  return op == Op::kRem ? bitwise(Op::kAnd, a, {b.value - 1}, value)
                        : shifted(Op::kShr, a, {std::countr_zero(bits_of(b))}, value);
}

bool differs_from_number(const Datum& a, const Datum& number) {
  if (!number.is_known()) return false;
  const uint64_t address = std::rotr(bits_of(number), a.doubt.shift) & address_mask(a.doubt);
  return (a.doubt.is_nonzero && number.value == 0) ||
         (is_whole_address(a) && address < kLowestAddress);
}

bool is_equality_known(const Datum& a, const Datum& b) {
  return ((a.value ^ b.value) & ~(a.doubt.bits | b.doubt.bits)) != 0 || keep_their_distance(a, b) ||
         (share_symbol(a, b) && a.doubt.bits == b.doubt.bits) ||
         (is_whole_address(a) && is_whole_address(b) && a.doubt.shift == b.doubt.shift) ||
         differs_from_number(a, b) || differs_from_number(b, a);
}

Datum order(Op op, const Datum& a, const Datum& b, int64_t value) {
  const uint64_t flip = op == Op::kBelow ? 0 : kSignBit;
  const auto least = [&](const Datum& each) {
    return ((bits_of(each) ^ flip) & ~each.doubt.bits) + (each.is_pointer() ? kLowestAddress : 0);
  };
  const auto most = [&](const Datum& each) { return (bits_of(each) ^ flip) | each.doubt.bits; };
  const auto is_below = [&](const Datum& low, const Datum& high, bool or_equal) {
    return or_equal ? most(low) <= least(high) : most(low) < least(high);
  };
  // a < b and a >= b are both settled by a < b or b <= a.
  const bool splits_below = op == Op::kLt || op == Op::kGe || op == Op::kBelow;
  if (is_below(a, b, !splits_below) || is_below(b, a, splits_below) || are_in_one_object(a, b) ||
      (a.value == b.value && keep_their_distance(a, b)))
    return {value};
  Datum result = opaque(op, a, b, value, 1);
  // All comparisons between two objects ask the same question.
  if (a.is_pointer() && b.is_pointer()) {
    const int64_t one = region_of(a.value);
    const int64_t other = region_of(b.value);
    result.doubt.symbol = symbol_of(
        {static_cast<uint64_t>(std::min(one, other)), static_cast<uint64_t>(std::max(one, other))});
  }
  return result;
}

Datum with_doubts(Op op, const Datum& a, const Datum& b, int64_t value) {
  switch (op) {
    case Op::kAdd:
      return sum(a, b, value);
    case Op::kSub:
    case Op::kXor: {
      Datum result = op == Op::kSub ? difference(a, b, value) : bitwise(op, a, b, value);
      if (value != 0 && !result.is_known() && result.doubt.form != Form::kAddress)
        result.doubt.is_nonzero = is_equality_known(a, b);
      return result;
    }
    case Op::kAnd:
    case Op::kOr:
      return bitwise(op, a, b, value);
    case Op::kShl:
    case Op::kSar:
    case Op::kShr:
      return shifted(op, a, b, value);
    case Op::kMul:
      return product(a, b, value);
    case Op::kDiv:
    case Op::kRem:
    case Op::kUnsignedDiv:
      return divided(op, a, b, value);
    case Op::kHighMul:
    case Op::kUnsignedHighMul:
      return opaque(op, a, b, value, kAllBits);
    case Op::kClz:
      return opaque(op, a, b, value, is_equality_known(a, {}) ? 63 : 127);
    case Op::kOnes:
      return opaque(op, a, b, value, 127);
    case Op::kEq:
    case Op::kNe:
      if (is_equality_known(a, b)) return {value};
      // Testing a flag gives the flag again.
      if (possible_ones(a) == 1 && b.is_known()) return slice(a, value, 1);
      return opaque(Op::kEq, a, b, value, 1);
    default:
      // RISC-V tests for zero in these ways.
      if (op == Op::kBelow && b == Datum{1}) return with_doubts(Op::kEq, a, {}, value);
      if (op == Op::kBelow && a == Datum{}) return with_doubts(Op::kNe, b, {}, value);
      return order(op, a, b, value);
  }
}

}  // namespace

Datum Datum::pointer(int64_t address, int64_t alignment, int address_bits) {
  Datum result = unknown(Ignorance::kAddress);
  result.value = address;
  result.doubt.form = Form::kAddress;
  result.doubt.alignment = std::min(std::countr_zero(static_cast<uint64_t>(alignment)), 15);
  result.doubt.is_wide = address_bits > 47;
  result.doubt.bits = free_bits(result.doubt);
  result.doubt.symbol = address & result.doubt.bits;
  return result;
}

Datum Datum::unknown(Ignorance reason, uint64_t identity) {
  Datum result;
  result.doubt.bits = kAllBits;
  result.doubt.reason = reason;
  result.doubt.symbol = identity == 0 ? 0 : symbol_of({identity});
  return result;
}

bool Datum::is_pointer() const {
  return is_tagged_pointer(*this) && (value & ~address_mask(doubt)) == 0;
}

std::optional<int64_t> Datum::anchor() const {
  return doubt.form == Form::kAddress ? std::optional<int64_t>(doubt.symbol) : std::nullopt;
}

Datum Datum::as(Type type) const {
  if (is_known()) return {type.wrap(value)};
  if (type.bytes == 8) return *this;
  const Datum spare{64 - 8 * type.bytes};
  return *apply(type.is_signed ? Op::kSar : Op::kShr, *apply(Op::kShl, *this, spare), spare);
}

Datum Datum::part(int offset, int bytes) const {
  return (offset == 0 ? *this : *apply(Op::kShr, *this, {8L * offset})).as({bytes, false});
}

Datum Datum::with_part(int offset, const Datum& bytes) const {
  return offset == 0 && *this == Datum{}
             ? bytes
             : *apply(Op::kOr, *this, *apply(Op::kShl, bytes, {8L * offset}));
}

Datum unwritten(Ignorance reason, int64_t address, int bytes) {
  const auto offset = static_cast<int>(address & 7);
  const int first = std::min(bytes, 8 - offset);
  const Datum low = Datum::unknown(reason, address - offset).part(offset, first);
  return first == bytes ? low
                        : low.with_part(first, unwritten(reason, address + first, bytes - first));
}

std::optional<Datum> apply(Op op, const Datum& left, const Datum& right) {
  const std::optional<int64_t> value = apply(op, left.value, right.value);
  if (left.is_known() && right.is_known())
    return value ? std::optional(Datum{*value}) : std::nullopt;
  if (!value && right == Datum{}) return std::nullopt;
  return with_doubts(op, left, right, value.value_or(0));
}

Datum is_equal(const Datum& left, const Datum& right) { return *apply(Op::kEq, left, right); }

Datum select(const Datum& condition, const Datum& yes, const Datum& no) {
  const Datum is_no = is_equal(condition, {});
  const Datum& chosen = is_no.value != 0 ? no : yes;
  if (is_no.is_known() || is_equal(yes, no) == Datum{1}) return chosen;
  const Datum both =
      opaque(Op::kOr, yes, no, static_cast<int64_t>(identity_of(yes) ^ 3 * identity_of(no)),
             yes.doubt.bits | no.doubt.bits);
  return opaque(Op::kMul, is_no, both, chosen.value,
                (yes.value ^ no.value) | yes.doubt.bits | no.doubt.bits);
}

Datum updated(Operation operation, Type type, const Datum& old, const Datum& operand) {
  if (old.is_known() && operand.is_known())
    return {fenceline::updated(operation, type, old.value, operand.value)};
  const Datum is_less =
      *apply(type.is_signed ? Op::kLt : Op::kBelow, old.as(type), operand.as(type));
  switch (operation) {
    case Operation::kFetchAdd:
      return *apply(Op::kAdd, old, operand);
    case Operation::kFetchAnd:
      return *apply(Op::kAnd, old, operand);
    case Operation::kFetchOr:
      return *apply(Op::kOr, old, operand);
    case Operation::kFetchXor:
      return *apply(Op::kXor, old, operand);
    case Operation::kFetchMin:
      return select(is_less, old, operand);
    case Operation::kFetchMax:
      return select(is_less, operand, old);
    default:
      return operand;
  }
}

}  // namespace fenceline::model
