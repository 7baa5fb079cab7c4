#include "checker/replay/checkpoint.h"

#include <sys/mman.h>

#include <cstring>

namespace fenceline::replay {
namespace {

constexpr size_t kMostBytesToCopy = 4 * kPageBytes;

struct Copy {
  uintptr_t start;
  std::vector<char> bytes;
};

std::vector<Copy> copies;
std::vector<Range> protected_ranges;

void copy(Range range) {
  if (range.size() > 0)
    copies.push_back({range.start, {pointer_to(range.start), pointer_to(range.end)}});
}

}  // namespace

void keep(Range range, bool may_be_protected) {
  const Range pages{(range.start + kPageBytes - 1) & -kPageBytes, range.end & -kPageBytes};
  if (!may_be_protected || range.size() <= kMostBytesToCopy ||
      mprotect(pointer_to(pages.start), pages.size(), PROT_READ) != 0)
    return copy(range);
  protected_ranges.push_back(pages);
  copy({range.start, pages.start});
  copy({pages.end, range.end});
}

void restore_kept() {
  for (const Copy& each : copies)
    std::memcpy(pointer_to(each.start), each.bytes.data(), each.bytes.size());
}

bool take_write_fault(uintptr_t address) {
  if (std::ranges::none_of(protected_ranges, [&](Range range) { return range.has(address); }))
    return false;
  const uintptr_t page = address & -kPageBytes;
  if (std::ranges::count(copies, page, &Copy::start) > 0) return false;
  copy({page, page + kPageBytes});
  return mprotect(pointer_to(page), kPageBytes, PROT_READ | PROT_WRITE) == 0;
}

}  // namespace fenceline::replay
