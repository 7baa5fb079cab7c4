// What a thread asks of an atomic location, and what comes of that for each value it may read.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>

#include "ir/operation.h"

namespace fenceline::trust {

using Word = unsigned __int128;

enum class Action : uint8_t {
  kLoad,
  kStore,
  kExchange,
  kAdd,
  kAnd,
  kOr,
  kXor,
  kNand,
  kCompareExchange,
  kWeakCompareExchange,  // variant 1 fails although the values are equal
  // Locks and waits are made of these:
  kAddIfClear,   // if no bit of `expected` is set
  kTakeOne,      // subtracts 1 unless the value is 0
  kClearOneBit,  // each variant clears another
  kLoadIfClear,
  kLoadIfAtLeast,
};

struct Access {
  Word operand = 0;
  Word expected = 0;
  Order order = Order::kRaw;
  Order failure = Order::kRaw;  // the order if its condition does not hold
  Action action = Action::kLoad;
  uint8_t bytes = 0;
  uint8_t offset = 0;   // in a location that is wider
  bool awaits = false;  // the thread goes on only if the condition holds

  [[nodiscard]] Word mask() const { return bytes >= 16 ? ~Word{0} : (Word{1} << (8U * bytes)) - 1; }
  [[nodiscard]] Word part_of(Word whole) const { return (whole >> (8U * offset)) & mask(); }
  // A bit for each byte of the location that it touches.
  [[nodiscard]] uint32_t byte_set() const { return ((1U << bytes) - 1) << offset; }

  [[nodiscard]] int variants(Word whole) const {
    if (action == Action::kWeakCompareExchange) return part_of(whole) == expected ? 2 : 1;
    if (action != Action::kClearOneBit || whole == 0) return 1;
    return std::popcount(static_cast<uint64_t>(whole));
  }

  [[nodiscard]] bool succeeds(Word whole, int variant) const {
    switch (action) {
      case Action::kCompareExchange:
      case Action::kWeakCompareExchange:
        return part_of(whole) == expected && variant == 0;
      case Action::kAddIfClear:
      case Action::kLoadIfClear:
        return (part_of(whole) & expected) == 0;
      case Action::kTakeOne:
        return part_of(whole) != 0;
      case Action::kLoadIfAtLeast:
        return part_of(whole) >= expected;
      default:
        return true;
    }
  }

  [[nodiscard]] bool can_write() const {
    return action != Action::kLoad && action < Action::kLoadIfClear;
  }

  // The location's next value, if it succeeds and can write.
  [[nodiscard]] Word written(Word whole, int variant) const {
    const unsigned shift = 8U * offset;
    return (whole & ~(mask() << shift)) | ((result(part_of(whole), variant) & mask()) << shift);
  }

 private:
  [[nodiscard]] Word result(Word old, int variant) const {
    switch (action) {
      case Action::kAdd:
      case Action::kAddIfClear:
        return old + operand;
      case Action::kAnd:
        return old & operand;
      case Action::kOr:
        return old | operand;
      case Action::kXor:
        return old ^ operand;
      case Action::kNand:
        return ~(old & operand);
      case Action::kTakeOne:
        return old - 1;
      case Action::kClearOneBit: {
        Word rest = old;
        for (int i = 0; i < variant; ++i) rest &= rest - 1;
        return old & ~(rest & -rest);
      }
      default:
        return operand;
    }
  }
};

inline bool acquires(Order order) { return order >= Order::kAcquire && order != Order::kRelease; }
inline bool releases(Order order) { return order >= Order::kRelease; }

inline uint64_t digest_of(uint64_t value) {
  const Word product = Word{value ^ 0x2D358DCCAA6C78A5} * 0x8BB84B93962EACC9;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64U);
}

// Of the outcome of a read or a choice.
inline uint64_t digest_of(Word value, int variant) {
  const auto high = static_cast<uint64_t>(value >> 64U);
  return digest_of(static_cast<uint64_t>(value)) +
         (high == 0 && variant == 0 ? 0 : digest_of(digest_of(high) + variant));
}

// A history is a polynomial of digests, so that of a suffix follows from those of two prefixes.
inline constexpr uint64_t kHashBase = 0x9E3779B97F4A7C15;
inline uint64_t hashed(uint64_t history, uint64_t value) {
  return history * kHashBase + digest_of(value);
}

}  // namespace fenceline::trust
