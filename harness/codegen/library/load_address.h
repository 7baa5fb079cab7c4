// Where a library is taken to be loaded when it is read rather than run.
#pragma once

#include <cstdint>

namespace fenceline {

// Code may form an address a little below the library on the way to one inside it.
constexpr int64_t kCodeStart = 0x6C0D'E010'0000;
constexpr int64_t kImportsStart = kCodeStart + (12 << 20);

}  // namespace fenceline
