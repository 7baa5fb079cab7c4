#include "checker/search/discoveries.h"

#include <algorithm>
#include <bit>

namespace fenceline::model {

void Discoveries::merge(Discoveries& other) {
  for (auto& [address, values] : other.written) written[address].merge(values);
  has_guessed = has_guessed || other.has_guessed;
  cuts.addresses.merge(other.cuts.addresses);
  cuts.divided |= other.cuts.divided;
  for (const auto& [address, cell] : other.heap_cells) {
    HeapCell& own = heap_cells[address];
    own = {std::max(own.bytes, cell.bytes), own.users | cell.users};
  }
  for (const auto& [block, threads] : other.fillers) fillers[block] |= threads;
  repeated.merge(other.repeated);
  contested.merge(other.contested);
}

void Discoveries::note_use(const Cell& cell, int thread) {
  if (!kBlocks.holds(cell.address)) return;
  HeapCell& noted = heap_cells[cell.address];
  noted = {std::max(noted.bytes, cell.bytes), noted.users | thread_bit(thread)};
}

bool Discoveries::is_shared(int64_t address) const {
  const int owner = owner_of_block(address);
  const auto cell = heap_cells.find(address);
  return cell != heap_cells.end() &&
         (owner >= kAfterThreads || (cell->second.users & ~thread_bit(owner)) != 0);
}

std::vector<std::pair<int64_t, int>> Discoveries::shared_cells(int64_t block, int thread) const {
  std::vector<std::pair<int64_t, int>> cells;
  for (auto cell = heap_cells.lower_bound(block);
       cell != heap_cells.end() && object_at(cell->first) == block; ++cell) {
    if ((cell->second.users & ~thread_bit(thread)) != 0)
      cells.emplace_back(cell->first, cell->second.bytes);
  }
  return cells;
}

bool Discoveries::outdates(const Discoveries& before) const {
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
