// The explorer's writes to a whole block: calloc's zeros, and what a free leaves behind.
//
// An allocator may write to a block as soon as it is freed, and need not fence. So a free is a
// plain write of "poison" to the block, and the model says whether another thread's access can come
// after it. Only the cells that another thread uses are written, and earlier passes say which those
// are.
#include "search/explorer.h"

namespace fenceline::model {

void Explorer::fill(int thread) {
  const Core& core = cores_[thread];
  const int64_t block = core.input(0).value;
  learnt_.fillers[block] |= thread_bit(thread);
  const Heap::Mark mark = around_.heap.mark();
  if (core.step().fill == Fill::kFreed)
    around_.heap.free(block, {core.culprit(), execution_.size()});
  fill_cells(thread, known_->shared_cells(block, thread), 0);
  around_.heap.undo_to(mark);
}

void Explorer::fill_cells(int thread, const std::vector<std::pair<int64_t, int>>& cells,
                          size_t next) {
  if (next == cells.size()) return proceed(thread, {}, Core::Effect::kWrote);
  const auto [address, bytes] = cells[next];
  const size_t before = execution_.cells.size();
  Event event = event_of(thread, cell_for(address, bytes), tag::kWrite);
  event.fill = cores_[thread].step().fill;
  event.bond = next == 0 ? Bond::kNone : Bond::kInstruction;
  if (event.fill == Fill::kFreed) event.set(Datum::unknown(Ignorance::kFreed).part(0, bytes));
  place(thread, event, [&] { fill_cells(thread, cells, next + 1); });
  forget_cell(before);
}

bool Explorer::note_heap_cell(int thread, int cell) {
  const Cell& used = execution_.cells[cell];
  Lessons::HeapCell& noted = learnt_.heap_cells[used.address];
  noted = {std::max(noted.bytes, used.bytes), noted.users | thread_bit(thread)};
  const int owner = kBlocks.number_at(used.address) / kBlocksPerOwner;
  if (around_.heap.block_at(used.address) != nullptr || is_shared(used.address)) return true;
  // A guess has led to a block before its allocation, so what it starts with is not known yet.
  learnt_.fillers[object_at(used.address)] |= thread_bit(owner);
  return false;
}

bool Explorer::is_shared(int64_t address) const {
  const int owner = kBlocks.number_at(address) / kBlocksPerOwner;
  const auto cell = known_->heap_cells.find(address);
  return cell != known_->heap_cells.end() &&
         (owner >= kAfterThreads || (cell->second.users & ~thread_bit(owner)) != 0);
}

// Where calloc's zeros are a write, a thread that races with it can see what was there before.
Datum Explorer::initial(int64_t address, int bytes) const {
  const Heap::Block* block = kBlocks.holds(address) ? around_.heap.block_at(address) : nullptr;
  return space_.initial(address, bytes,
                        block != nullptr && block->fill == Fill::kZeros && !is_shared(address));
}

}  // namespace fenceline::model
