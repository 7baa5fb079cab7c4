// How advice tries other memory orders in real code without building it again. Each atomic access
// in a copy of the user's text first tells the worker its slot, and the worker then gives the
// access whichever order it has been asked to.
#pragma once

#include <vector>

#include "ir/operation.h"

namespace fenceline {

// A compare-exchange's second order has the slot after its first.
enum class SlotKind { kLoad, kStore, kUpdate, kCas, kFailure, kFence };
inline constexpr int kSlotKinds = 8;  // a mark is slot * kSlotKinds + kind

// An order that is named in one place and used in another carries a number for its origin, from 1,
// times this. libstdc++ keeps the bits above those for itself.
inline constexpr int kOriginUnit = 256;
inline constexpr int kMostOrigins = 255;

struct OrderTrial {
  bool is_on = false;
  // kPlain, or nothing, leaves an order as it is written. A slot's comes before an origin's.
  std::vector<Order> by_slot{}, by_origin{};
};

// What some execution has done at a slot.
struct SlotUse {
  static constexpr int kUnmarked = -1;

  int slot = 0;
  int origin = 0;
  Order written = Order::kPlain;
  // In place of those two: without rc20's rule against cycles, its read might take a later write.
  bool may_be_buffered = false;

  auto operator<=>(const SlotUse&) const = default;  // NOLINT(modernize-use-nullptr): no 0 here
};

}  // namespace fenceline
