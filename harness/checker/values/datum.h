// A 64-bit value of which the checker may know only some bits.
//
// Where an object lies is not known, beyond its alignment; nor is what unwritten memory holds. Such
// bits are carried through arithmetic, so that the checker can tell whether a result depends on
// them. For a pointer p to an object that is aligned to 16:
//
//     p & 7                    is known to be 0
//     (p | 1) & ~1             is p again
//     (p + 8) - p              is known to be 8
//     (p >> 6) & 3             has two unknown bits
#pragma once

#include <array>
#include <bit>
#include <compare>
#include <cstdint>
#include <optional>

#include "ir/op.h"
#include "ir/operation.h"

namespace fenceline::model {

using fenceline::apply;

// Why bits are not known. A result takes the last of its operands' reasons.
enum class Ignorance : uint8_t {
  kNone,
  kAddress,     // they depend on where objects lie
  kUndefined,   // the architecture or the ABI leaves them open
  kWeakSymbol,  // the address of a symbol that may be missing
  kUnwritten,   // read from memory that nothing has written
  kFreed,       // read from memory that has been freed
};

// The unknown bits of a value. They are bits of some unknown number, the symbol, rotated left by
// `shift`. Two values with the same symbol and shift are therefore right or wrong together.
struct Doubt {
  enum class Form : uint8_t {
    kBits,     // the symbol is a hash of how the number was computed, or 0 if there is none
    kAddress,  // it is a made-up address, rounded down to its object's alignment
    kSum,      // the whole value is the symbol's number plus a constant
    // The symbol is only that of the lowest byte, whose reason is kept in `alignment`. x86 sets
    // that byte from a flag, beside whatever the register held, and then drops the rest.
    kLowByte,
  };

  uint64_t bits = 0;
  uint64_t symbol : 47 = 0;
  uint64_t shift : 6 = 0;
  uint64_t alignment : 4 = 0;  // of an address, as a power of two
  bool is_wide : 1 = false;    // an address has 48 bits rather than 47
  bool is_nonzero : 1 = false;
  Form form : 2 = Form::kBits;
  Ignorance reason : 3 = Ignorance::kNone;

  // The fields fill two words, with no padding.
  [[nodiscard]] std::array<uint64_t, 2> words() const {
    return std::bit_cast<std::array<uint64_t, 2>>(*this);
  }
  bool operator==(const Doubt& other) const {
    return words()[0] == other.words()[0] && words()[1] == other.words()[1];
  }
  std::strong_ordering operator<=>(const Doubt& other) const { return words() <=> other.words(); }
};

struct Datum {
  int64_t value = 0;  // with the unknown bits as they are at the made-up addresses
  Doubt doubt{};

  // `alignment` is that of the object, and `address_bits` how many the architecture's have.
  static Datum pointer(int64_t address, int64_t alignment, int address_bits);
  // Two with the same `identity` are equal, unless that is 0.
  static Datum unknown(Ignorance reason, uint64_t identity = 0);

  [[nodiscard]] bool is_known() const { return doubt.bits == 0; }
  [[nodiscard]] bool is_pointer() const;
  // The address that the unknown bits were taken from, even if it has been tagged or shifted since.
  [[nodiscard]] std::optional<int64_t> anchor() const;
  // As a location of that type would hold it.
  [[nodiscard]] Datum as(Type type) const;
  // `bytes` of it from `offset` on, zero-extended.
  [[nodiscard]] Datum part(int offset, int bytes) const;
  // With `bytes` at `offset`, which must be zero so far.
  [[nodiscard]] Datum with_part(int offset, const Datum& bytes) const;

  auto operator<=>(const Datum&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

// Those bytes of memory that nothing has written. Reading them again gives the same.
Datum unwritten(Ignorance reason, int64_t address, int bytes);

// Nothing for a division that has no result.
std::optional<Datum> apply(Op op, const Datum& left, const Datum& right);

// 1 or 0, or one unknown bit.
Datum is_equal(const Datum& left, const Datum& right);
Datum select(const Datum& condition, const Datum& yes, const Datum& no);

// What a read-modify-write other than a cas leaves in a location of that type.
Datum updated(Operation operation, Type type, const Datum& old, const Datum& operand);

}  // namespace fenceline::model
