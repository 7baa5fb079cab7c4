// The made-up addresses that the checker gives to objects. Each object has a region of its own, so
// that an address still says which object it came from after arithmetic has taken it out of bounds.
#pragma once

#include "codegen/library/load_address.h"

namespace fenceline::model {

constexpr int kRegionBits = 24;
constexpr int64_t kRegionBytes = int64_t{1} << kRegionBits;
// An object starts in the middle of its region, and must leave room for an index that overshoots.
constexpr int64_t kMostObjectBytes = kRegionBytes / 4;

constexpr int64_t region_of(int64_t address) { return address >> kRegionBits; }
constexpr int64_t middle_of(int64_t region) { return (region << kRegionBits) + kRegionBytes / 2; }
constexpr int64_t object_at(int64_t address) { return middle_of(region_of(address)); }

// Objects of one kind, numbered from 0.
struct Regions {
  int64_t first;
  int64_t count;

  [[nodiscard]] constexpr int64_t start(int64_t number) const { return middle_of(first + number); }
  // -1 if the address is in none of them.
  [[nodiscard]] constexpr int number_at(int64_t address) const {
    const int64_t number = region_of(address) - first;
    return number >= 0 && number < count ? static_cast<int>(number) : -1;
  }
  [[nodiscard]] constexpr bool holds(int64_t address) const { return number_at(address) >= 0; }
};

// Stacks, thread-local storage and heaps are numbered by thread. These two follow the threads.
constexpr int kAfterThreads = 64;   // a test's `after`, and its state's destructor
constexpr int kBeforeThreads = 65;  // its state's constructor, which may take all later heaps too
constexpr int kOwners = 128;
constexpr int kBlocksPerOwner = 4096;

constexpr Regions kLocations{0x5A'C310, 256};
constexpr Regions kStacks{0x6C'0E00, kOwners};
constexpr Regions kThreadLocals{0x6C'0F00, kOwners};
// Words of the checker's own, for a condition variable's sleepers and the like.
constexpr Regions kStandIns{0x6C'1000, 1};
constexpr Regions kBlocks{0x20'0000, int64_t{kOwners} * kBlocksPerOwner};
// Compiled code, its constants and its globals keep their distances, so they share one region.
constexpr Regions kImage{region_of(kCodeStart), 1};

// What the ABIs promise of a stack pointer, of malloc, and of where a library is loaded.
constexpr int kUsualAlignment = 16;
constexpr int kPageAlignment = 4096;
// Linux maps nothing below this, so an access there is sure to fault.
constexpr int64_t kLowestAddress = 4096;

}  // namespace fenceline::model
