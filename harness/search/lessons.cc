#include "search/lessons.h"

#include <algorithm>
#include <bit>

namespace fenceline::model {

void Lessons::merge(Lessons& other) {
  for (auto& [address, values] : other.written) written[address].merge(values);
  has_deadlocked = has_deadlocked || other.has_deadlocked;
  cuts.merge(other.cuts);
  divided |= other.divided;
  for (const auto& [address, cell] : other.heap_cells) {
    HeapCell& own = heap_cells[address];
    own = {std::max(own.bytes, cell.bytes), own.users | cell.users};
  }
  for (const auto& [block, threads] : other.fillers) fillers[block] |= threads;
  repeated.merge(other.repeated);
  contested.merge(other.contested);
}

std::vector<std::pair<int64_t, int>> Lessons::shared_cells(int64_t block, int thread) const {
  std::vector<std::pair<int64_t, int>> cells;
  for (auto cell = heap_cells.lower_bound(block);
       cell != heap_cells.end() && object_at(cell->first) == block; ++cell) {
    if ((cell->second.users & ~thread_bit(thread)) != 0)
      cells.emplace_back(cell->first, cell->second.bytes);
  }
  return cells;
}

bool Lessons::outdates(const Lessons& before) const {
  for (const auto& [block, threads] : fillers) {
    for (ThreadBits rest = threads; rest != 0; rest &= rest - 1) {
      const int thread = std::countr_zero(rest);
      if (shared_cells(block, thread) != before.shared_cells(block, thread)) return true;
    }
  }
  return std::ranges::any_of(
      repeated, [&](int64_t address) { return may_repeat(address) != before.may_repeat(address); });
}

}  // namespace fenceline::model
