#include "commands/bench/buffer.h"

#include "support/checks.h"

namespace fenceline {

// Arm with pages of 16 KiB has huge pages of 32 MiB.
TEST(Buffer, StartsAtAHugePageOfAnySize) {
  for (const size_t huge_page : {size_t{2} << 20U, size_t{32} << 20U}) {
    const Buffer buffer(size_t{1} << 20U, huge_page);
    EXPECT_EQ(reinterpret_cast<uintptr_t>(buffer.data()) % huge_page, 0U);
  }
}

}  // namespace fenceline
