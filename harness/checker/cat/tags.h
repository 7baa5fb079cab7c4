// The sets of events that a model can name, one bit each.
#pragma once

#include <string_view>

#include "base/text.h"
#include "ir/steps.h"

namespace fenceline::model {

// Zero for a name that is not a set's.
Tags tag_named(std::string_view name);
Strings tag_names(Tags tags = ~Tags{0});

namespace tag {
// The first of tag_names(), in order.
constexpr Tags kRead = 1U << 0U;
constexpr Tags kWrite = 1U << 1U;
constexpr Tags kFence = 1U << 2U;
constexpr Tags kInitial = 1U << 3U;
constexpr Tags kExclusive = 1U << 4U;  // a load-reserve, store-conditional or locked instruction
constexpr Tags kRmw = 1U << 5U;        // of one instruction that reads and writes
constexpr Tags kA = 1U << 6U;          // on Arm, acquire; in a portable test, atomic
constexpr Tags kQ = 1U << 7U;
constexpr Tags kL = 1U << 8U;
constexpr Tags kNoReturn = 1U << 9U;
// RCU is the same to every model that knows it.
constexpr Tags kRcuLock = 1U << 10U;
constexpr Tags kRcuUnlock = 1U << 11U;
constexpr Tags kRcuSync = 1U << 12U;
constexpr Tags kSrcuLock = 1U << 13U;
constexpr Tags kSrcuUnlock = 1U << 14U;
constexpr Tags kSrcuSync = 1U << 15U;
constexpr Tags kPlain = 1U << 16U;

constexpr Tags kGracePeriod = kRcuSync | kSrcuSync;
constexpr Tags kSrcu = kSrcuLock | kSrcuUnlock | kSrcuSync;
}  // namespace tag

// The sets that only portable tests have.
Tags language_tags();
// Of those, the ones that only the Linux kernel's models name.
Tags kernel_tags();

}  // namespace fenceline::model
